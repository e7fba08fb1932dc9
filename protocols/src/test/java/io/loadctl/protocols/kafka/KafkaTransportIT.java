package io.loadctl.protocols.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.PemFile;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.protocols.transport.Driver;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContract;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.KafkaBroker;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.kafka.clients.admin.Admin;
import org.apache.kafka.clients.admin.RecordsToDelete;
import org.apache.kafka.common.TopicPartition;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** The producer, and the reader's failures, against a real broker. */
@Slow
class KafkaTransportIT extends TransportContract {
  @TempDir private static Path directory;
  private static KafkaBroker broker;

  private final String topic = UUID.randomUUID().toString();
  private final WireSpec.Builder wire = WireSpec.newBuilder();

  @BeforeAll
  static void startBroker() {
    broker = KafkaBroker.start(directory);
  }

  @AfterAll
  static void stopBroker() {
    if (broker != null) {
      broker.close();
    }
  }

  @Override
  protected String url() {
    return "kafka://" + broker.address() + "/" + topic;
  }

  @Override
  protected String deadUrl() {
    return "kafka://127.0.0.1:" + Ports.free() + "/" + topic;
  }

  @Override
  protected String urlBehindRelay() {
    return "kafka://" + broker.misleadingAddress() + "/" + topic;
  }

  @Override
  protected int relayPort() {
    return broker.advertisedPort();
  }

  @Override
  protected List<String> received() {
    return broker.read(topic, "%s");
  }

  @Override
  protected String frame(String text) {
    return text;
  }

  @Override
  protected boolean acknowledges() {
    return true;
  }

  @Override
  protected boolean keepsOrder() {
    return false;
  }

  @Override
  protected Optional<String> refusedText() {
    return Optional.of("x".repeat(KafkaBroker.MAX_BATCH_BYTES));
  }

  @Override
  protected StreamSpec stream() {
    return StreamSpec.newBuilder().setWire(wire).build();
  }

  @ParameterizedTest
  @CsvSource({"gzip, 0", "snappy, 1", "lz4, all"})
  void eachCompressionAndEachKindOfAcknowledgementDelivers(String compression, String acks)
      throws Exception {
    // Only the driver's flush ends such a linger.
    wire.setCompression(compression).setAcks(acks).setBatch(10).setLingerS(3600);

    deliver(IntStream.range(0, 100).mapToObj(i -> i + "x".repeat(5_000)).toList());

    assertThat(broker.storedBytes(topic)).isBetween(1L, 100_000L);
  }

  @Test
  void anAdvertisedBrokerThatIsNotListedIsNeverConnectedTo() throws Exception {
    AllowList onlyTheFirst = AllowList.parse(List.of(broker.misleadingAddress()));
    String refusal =
        "the cluster advertises the broker 127.0.0.1:%d: --allow-target does not list"
            .formatted(broker.advertisedPort());
    deliver(List.of("so that the topic exists"));
    try (ServerSocketChannel unlisted = ServerSocketChannel.open();
        Transport transport = open(urlBehindRelay(), onlyTheFirst)) {
      unlisted.bind(new InetSocketAddress("127.0.0.1", relayPort())).configureBlocking(false);

      assertThat(Driver.send(transport, loop, List.of("a")).awaitClosed().problems())
          .singleElement()
          .asString()
          .startsWith(refusal);
      assertThatThrownBy(
              () -> {
                try (RecordStream records = read(urlBehindRelay(), onlyTheFirst)) {
                  soon().until(() -> poll(records) > 0);
                }
              })
          .hasMessageContaining(refusal);
      assertThat(unlisted.accept()).isNull();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "PLAIN ", "scram-sha-256 ", "SCRAM-SHA-512 "})
  void eachMechanismLogsInWithTheRightPasswordOnly(String mechanism) throws IOException {
    String user = mechanism + KafkaBroker.USER + ":";

    connect(broker.ca(), user + KafkaBroker.PASSWORD);

    assertThatThrownBy(() -> connect(broker.ca(), user + "wrong\\\"; x"))
        .hasMessageStartingWith("it refused the login: Authentication failed");
  }

  @Test
  void aCertificateOfAnotherCaIsRefusedInTheUsualWords() {
    assertThatThrownBy(() -> connect(Certificates.in(directory).ca(), "alice:s3cret"))
        .hasMessageContaining("which is not in the CA file");
  }

  @Test
  void theReaderStartsAtTheEndAndDoubtsWhenRecordsAreDeletedAheadOfIt() throws Exception {
    deliver(List.of("from before the observation"));
    try (RecordStream records = read(url(), AllowList.EVERYTHING);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.address()))) {
      produce("one");
      assertThat(soon().until(() -> poll(records), bytes -> bytes > 0)).isEqualTo("one".length());
      assertThat(records.takeGaps()).isZero();

      // The reader now stands still, with at most one fetch under way.
      for (int round = 0; round < 6; round++) {
        produce("missed");
      }
      for (int partition = 0; partition < 3; partition++) {
        TopicPartition each = new TopicPartition(topic, partition);
        admin.deleteRecords(Map.of(each, RecordsToDelete.beforeOffset(-1))).all().get();
      }

      soon().until(() -> poll(records) == 0 && records.takeGaps() > 0);
    }
  }

  @Test
  void aRewoundReaderStartsAtTheOldestRecordAndDoubtsIfRetentionHasPassedItsTime()
      throws Exception {
    produce("one");
    try (RecordStream records = read(url(), AllowList.EVERYTHING);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.address()))) {
      records.rewind(Instant.EPOCH);
      assertThat(soon().until(() -> poll(records), bytes -> bytes > 0)).isEqualTo("one".length());
      assertThat(records.takeGaps()).isZero();

      for (int partition = 0; partition < 3; partition++) {
        TopicPartition each = new TopicPartition(topic, partition);
        admin.deleteRecords(Map.of(each, RecordsToDelete.beforeOffset(-1))).all().get();
      }
      records.rewind(Instant.EPOCH);
      assertThat(records.takeGaps()).isOne();
    }
  }

  private void produce(String text) throws Exception {
    assertThat(
            Driver.send(open(url(), AllowList.NETWORK), loop, List.of(text)).awaitClosed().sent())
        .isOne();
  }

  private void connect(Path ca, String login) throws IOException {
    Brokers brokers =
        new Brokers(
            Target.parse("kafka+tls://" + broker.secureAddress() + "/secure"),
            AllowList.NETWORK,
            ClientTls.of(PemFile.of(ca), null, null, "", "").withJdk(),
            SaslLogin.parse("LOGIN", login),
            null);
    try (TopicProducer producer =
        new TopicProducer(brokers, ProducerSettings.of(brokers, wire.build()))) {
      producer.connect(() -> false);
    }
  }

  private static RecordStream read(String url, AllowList allowed) throws IOException {
    ReaderContext context = new ReaderContext(Map.of(), allowed, FileSource.NONE, () -> 0, 1);
    return new KafkaDescriptor().open(url, SearchSpec.getDefaultInstance(), context);
  }

  private static long poll(RecordStream records) throws IOException {
    return records.poll().giveTo((bytes, from, to) -> {});
  }
}
