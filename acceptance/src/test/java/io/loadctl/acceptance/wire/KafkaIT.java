package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.KafkaBroker;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.apache.kafka.clients.producer.KafkaProducer;
import org.apache.kafka.clients.producer.ProducerRecord;
import org.apache.kafka.common.serialization.StringSerializer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Whole runs to and from a real broker. What is in a topic is counted by kcat. */
@Slow
class KafkaIT {
  @TempDir private static Path home;
  private static KafkaBroker broker;

  @BeforeAll
  static void startBroker() {
    broker = KafkaBroker.start(home);
  }

  @AfterAll
  static void stopBroker() {
    if (broker != null) {
      broker.close();
    }
  }

  @Test
  void everyRecordArrivesOnceWithItsKeyTimeAndHeadersButOneThatIsTooLarge() throws IOException {
    String large = "x".repeat(KafkaBroker.MAX_BATCH_BYTES + 1);
    Files.write(
        home.resolve("lines"),
        IntStream.range(0, 3000).mapToObj(i -> i == 70 ? large : "m" + i).toList());
    long before = System.currentTimeMillis();

    JsonNode report =
        run(
            "--rate max --replay lines --resource key=seq --host web1 --tag app --priority user.=err"
                + " --attribute team=blue --target "
                + url("fields"));

    assertThat(broker.read("fields", "%k %s %h"))
        .containsExactlyInAnyOrderElementsOf(
            IntStream.range(0, 3000)
                .filter(i -> i != 70)
                .mapToObj(i -> i + " m" + i + " host=web1,tag=app,level=err,team=blue")
                .toList());
    assertThat(broker.read("fields", "%T"))
        .allMatch(time -> Long.parseLong(time) >= before)
        .allMatch(time -> Long.parseLong(time) <= System.currentTimeMillis());
    assertThat(ledger(report)).containsExactly(2999, 1, 0);
    assertThat(report.path("errors").toString()).contains("MESSAGE_TOO_LARGE");
    assertThat(report.at("/totals/requests").asInt()).isPositive();
    assertThat(report.at("/totals/wire_bytes").asLong()).isGreaterThan(large.length() + 3000 * 40);
  }

  @Test
  void theProducersLingerIsNoPartOfThePipelinesLatency() {
    String flags =
        "--rate 5 --duration 3s --burst 1m --linger 5s --drain 3s --target %1$s --verify %1$s";

    JsonNode delivery = run(flags.formatted(url("linger"))).get("delivery");

    double fromDue = delivery.at("/latency_ms/max").asDouble();
    assertThat(fromDue - delivery.at("/pipeline_latency_ms/max").asDouble(fromDue))
        .isGreaterThan(2000);
  }

  @Test
  void itSendsAndReadsBackThroughTlsAndScramWithStampsInHeaders() {
    String url = "kafka+tls://" + broker.secureAddress() + "/secure";
    String flags =
        "--count 2000 --rate 4000 --burst 1m --compression zstd --stamp-in field --target %1$s"
            + " --verify %1$s --auth-env LOADCTL_AUTH_K --tls-ca %2$s --search-ca %2$s";
    ProcessBuilder command = command(flags.formatted(url, broker.ca()));
    command
        .environment()
        .putAll(
            Map.of(
                "LOADCTL_AUTH_K", "SCRAM-SHA-512 " + KafkaBroker.USER + ":" + KafkaBroker.PASSWORD,
                "LOADCTL_SEARCH_USER", KafkaBroker.USER,
                "LOADCTL_SEARCH_PASSWORD", KafkaBroker.PASSWORD));

    JsonNode report = Loadctl.json(Child.run(command));

    assertThat(report.at("/delivery/received").asInt()).as(report.toString()).isEqualTo(2000);
    assertThat(withoutMarkers(broker.read("secure", "%h"))).hasSize(2000);
  }

  @Test
  void whatRsyslogDropsOnItsWayToTheTopicIsLostAndAProbeFindsItsMessage() {
    Programs.requireFile(Path.of("/usr/share/doc/rsyslog-kafka"));
    int port = Ports.free();
    String rules =
        """
        module(load="omkafka")
        if $msg contains "drop" then stop
        action(type="omkafka" broker=["%s"] topic="syslog" partitions.auto="on")
        """;
    String places = "--target tcp://127.0.0.1:" + port + " --verify " + url("syslog");
    try (Rsyslog rsyslog =
        Rsyslog.in(home.resolve("rsyslog"))
            .tcp(port)
            .config(rules.formatted(broker.address()))
            .start()) {
      JsonNode report =
          run(
              "--count 3000 --rate max --drain 3s --format rfc5424 --pattern ([\"kept\",\"kept\",\"drop\"],seq) "
                  + places);
      long kept = withoutMarkers(broker.read("syslog", "%s")).size();
      Child.Result probe = new Loadctl(home).line("probe " + places);

      rsyslog.awaitRecords("drop", 1000);
      assertThat(kept).isEqualTo(2000);
      assertThat(report.at("/delivery/received").asLong()).isEqualTo(kept);
      assertThat(report.at("/delivery/lost").asLong()).isEqualTo(3000 - kept);
      assertThat(probe.exit()).as(probe.toString()).isZero();

      String verify = "verify %s %s --json".formatted(report.get("id").asText(), url("syslog"));
      JsonNode later = Loadctl.json(new Loadctl(home).line(verify)).get("delivery");
      assertThat(later.get("received").asLong()).isEqualTo(kept);
      assertThat(later.path("lost").asLong()).isEqualTo(3000 - kept);
      assertThat(later.has("latency_ms")).isFalse();
    }
  }

  @Test
  void aBrokerThatIsKilledAndComesBackHasEachSentRecordOnce() {
    String flags = "--count 6000 --rate 2000 --pattern (\"n\",seq) --target %1$s --verify %1$s";
    JsonNode report;
    try (Child loadctl = Child.start(command(flags.formatted(url("restart"))))) {
      awaitRecords("restart");
      broker.restart();
      report = Loadctl.json(loadctl.finish());
    }

    assertThat(ledger(report)).as(report.toString()).containsExactly(6000, 0, 0);
    assertThat(report.at("/delivery/received").asInt()).isEqualTo(6000);
    assertThat(report.at("/ack_ms").isObject()).isTrue();
    List<String> stored = withoutMarkers(broker.read("restart", "%s"));
    assertThat(List.of(stored.size(), Set.copyOf(stored).size())).containsOnly(6000);
  }

  @Test
  void withTheBrokerKilledForGoodTheTopicHoldsWhatWasSentAndAtMostWhatIsUnknown() {
    String flags = "--rate 20000 --pattern seq --target-wait 2s --duration 5s --target ";
    JsonNode report;
    try (Child loadctl = Child.start(command(flags + url("gone")))) {
      awaitRecords("gone");
      broker.kill();
      report = Loadctl.json(loadctl.finish());
    } finally {
      broker.restart();
    }

    List<Integer> ledger = ledger(report);
    assertThat(ledger.get(0)).isPositive();
    assertThat(ledger.get(2)).as(report.toString()).isPositive();
    assertThat(broker.read("gone", "%s").size())
        .isBetween(ledger.get(0), ledger.get(0) + ledger.get(2));
  }

  /** Also without the empty lines that kcat prints after a value that ends in a line feed. */
  private static List<String> withoutMarkers(List<String> records) {
    return records.stream().filter(record -> !record.matches("|.*[ =]lcm\\w{8}-.*")).toList();
  }

  /** Sent, failed and unknown. */
  private static List<Integer> ledger(JsonNode report) {
    return List.of("sent", "failed", "unknown").stream()
        .map(name -> report.path("totals").path(name).asInt())
        .toList();
  }

  private static void awaitRecords(String topic) {
    await().atMost(Child.PATIENCE).until(() -> broker.storedBytes(topic) > 10_000);
  }

  private static String url(String topic) {
    return "kafka://" + broker.address() + "/" + topic;
  }

  private static JsonNode run(String flags) {
    return Loadctl.json(Child.run(command(flags)));
  }

  private static ProcessBuilder command(String flags) {
    return new Loadctl(home).command(("start --json " + flags).split(" "));
  }

  @Test
  void whatAnOpenTransactionHoldsBackIsUnconfirmedUntilItEnds() {
    Map<String, Object> settings =
        Map.of("bootstrap.servers", broker.address(), "transactional.id", "another");
    String flags =
        "--count 600 --rate 2000 --resource key=seq --no-marker-check --target %1$s --verify %1$s"
            .formatted(url("held"));
    try (KafkaProducer<String, String> other =
        new KafkaProducer<>(settings, new StringSerializer(), new StringSerializer())) {
      other.initTransactions();
      other.beginTransaction();
      other.send(new ProducerRecord<>("held", 0, "", "never committed"));
      other.flush();

      JsonNode held = run(flags + " --drain 1s").path("delivery");

      long readable = withoutMarkers(broker.read("held", "%s")).size();
      assertThat(readable).isBetween(1L, 599L);
      assertThat(held.path("received").asLong()).isEqualTo(readable);
      assertThat(held.path("unconfirmed").asLong()).as(held.toString()).isEqualTo(600 - readable);
      assertThat(held.path("notes").toString()).contains("has a transaction open");

      long before = broker.storedBytes("held");
      try (Child loadctl = Child.start(command(flags))) {
        await().atMost(Child.PATIENCE).until(() -> broker.storedBytes("held") > before * 3 / 2);
        other.abortTransaction();
        JsonNode waited = Loadctl.json(loadctl.finish());
        assertThat(waited.at("/delivery/received").asInt()).as(waited.toString()).isEqualTo(600);
      }
    }
  }
}
