package io.loadctl.protocols.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.testkit.Ports;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import javax.security.auth.login.AppConfigurationEntry;
import org.apache.kafka.clients.producer.ProducerConfig;
import org.apache.kafka.common.KafkaException;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.errors.RecordTooLargeException;
import org.apache.kafka.common.errors.SaslAuthenticationException;
import org.apache.kafka.common.security.JaasContext;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What Kafka's client is told, and how its failures are put, without a broker. */
class KafkaClientTest {
  private final WireSpec.Builder wire = WireSpec.newBuilder();

  @Test
  void byDefaultARetryCannotDuplicateARecordAndTheClientSendsNoTelemetry() {
    ProducerConfig config = config(null);

    assertThat(config.getString("acks")).isEqualTo("-1");
    assertThat(config.getBoolean("enable.idempotence")).isTrue();
    assertThat(config.getBoolean("enable.metrics.push")).isFalse();
    assertThat(config.getString("security.protocol")).isEqualTo("PLAINTEXT");
  }

  /** Kafka refuses idempotence without acks=all, or with more than five requests in flight. */
  @ParameterizedTest
  @CsvSource({"all, 5, true", "all, 6, false", "1, 1, false", "0, 5, false"})
  void idempotenceIsOnWhereKafkaAllowsIt(String acks, int inFlight, boolean idempotent) {
    wire.setAcks(acks).setInFlight(inFlight);

    assertThat(config(null).getBoolean("enable.idempotence")).isEqualTo(idempotent);
  }

  @Test
  void aBatchStaysWithinWhatABrokerTakesByDefault() {
    wire.setBatch(100_000).setLingerS(0.25).setCompression("zstd");
    ProducerConfig config = config(null);

    assertThat(config.getInt("batch.size")).isBetween(500_000, 1_048_588);
    assertThat(config.getLong("linger.ms")).isEqualTo(250);
    assertThat(config.getString("compression.type")).isEqualTo("zstd");
  }

  @ParameterizedTest
  @ValueSource(strings = {"plain", "with: colon and space", "back\\slash", "a\"; b=\"c", "é"})
  void kafkaReadsAPasswordAsItWasWritten(String password) throws IOException {
    ProducerConfig config =
        config(SaslLogin.parse("LOGIN", "scram-sha-512 ada:" + password + "\n"));

    List<AppConfigurationEntry> modules =
        JaasContext.loadClientContext(config.values()).configurationEntries();

    assertThat(config.getString("sasl.mechanism")).isEqualTo("SCRAM-SHA-512");
    assertThat(modules).hasSize(1);
    assertThat(modules.get(0).getOptions())
        .isEqualTo(Map.of("username", "ada", "password", password));
  }

  @ParameterizedTest
  @ValueSource(strings = {"secret", "GSSAPI ada:secret"})
  void aBadLoginIsRefusedWithoutItsValue(String value) {
    assertThatThrownBy(() -> SaslLogin.parse("LOGIN", value))
        .hasMessageContaining("LOGIN")
        .hasMessageNotContaining("secret");
  }

  @Test
  void aReasonNamesKafkasErrorAndNoRecordSoThatEqualOnesCountTogether() {
    assertThat(KafkaProblems.of(new KafkaException(new RecordTooLargeException("of 17 bytes"))))
        .startsWith("MESSAGE_TOO_LARGE: ")
        .isEqualTo(KafkaProblems.of(new RecordTooLargeException("of 18 bytes")));
    assertThat(KafkaProblems.of(new SaslAuthenticationException("bad password")))
        .isEqualTo("it refused the login: bad password");
  }

  @Test
  void aBrokerThatIsDownIsNamed() throws IOException {
    String address = "127.0.0.1:" + Ports.free();
    Brokers brokers = brokers(address, AllowList.EVERYTHING, null);

    try (TopicProducer producer =
        new TopicProducer(brokers, ProducerSettings.of(brokers, wire.build()))) {
      assertThatThrownBy(() -> producer.connect(() -> false))
          .hasMessage("the broker " + address + " takes no connection");
    }
  }

  @Test
  void anAdvertisedBrokerMustBeAllowedToo() throws IOException {
    Brokers brokers = brokers("127.0.0.1:9092", AllowList.parse(List.of("127.0.0.1:9092")), null);

    brokers.check(new Node(1, "127.0.0.1", 9092));
    assertThatThrownBy(() -> brokers.check(new Node(2, "127.0.0.1", 9093)))
        .hasMessageStartingWith("the cluster advertises the broker 127.0.0.1:9093");
  }

  private ProducerConfig config(SaslLogin login) {
    return ProducerSettings.of(
        brokers("127.0.0.1:9092", AllowList.EVERYTHING, login), wire.build());
  }

  private static Brokers brokers(String address, AllowList allowed, SaslLogin login) {
    return new Brokers(Target.parse("kafka://" + address + "/logs"), allowed, null, login, null);
  }
}
