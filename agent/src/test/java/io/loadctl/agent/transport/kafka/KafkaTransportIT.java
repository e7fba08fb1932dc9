package io.loadctl.agent.transport.kafka;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.kafka.TopicSite;
import io.loadctl.agent.kafka.Brokers;
import io.loadctl.agent.kafka.SaslLogin;
import io.loadctl.agent.tls.ClientTls;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.agent.transport.Driver;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.TransportContract;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.WireSpec;
import io.loadctl.testkit.Certificates;
import io.loadctl.testkit.KafkaBroker;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.ServerSocketChannel;
import java.nio.file.Path;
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
        Transport transport = open(urlBehindRelay(), onlyTheFirst);
        Site site = site(urlBehindRelay(), onlyTheFirst)) {
      unlisted.bind(new InetSocketAddress("127.0.0.1", relayPort())).configureBlocking(false);
      Site.Watch watch = site.watch(Lookout.newBuilder().setRunId("run").build());

      assertThat(Driver.send(transport, loop, List.of("a")).awaitClosed().problems())
          .singleElement()
          .asString()
          .startsWith(refusal);
      soon().until(() -> totals(watch).getFailure().contains(refusal));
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
    deliver(List.of("from before the watch"));
    Tallies tallies = new Tallies(this::pauseWhileAsked, 0);
    try (Site site = site(url(), AllowList.EVERYTHING, tallies);
        Admin admin = Admin.create(Map.of("bootstrap.servers", broker.address()))) {
      Site.Watch watch = site.watch(Lookout.newBuilder().setRunId("run").build());
      soon().until(() -> !totals(watch).getOpening());
      produce("one");
      soon().until(() -> tallies.foreign() > 0);
      assertThat(totals(watch).getDoubt()).isEmpty();

      synchronized (this) {
        // The reader now stands still, with at most one fetch under way.
        for (int round = 0; round < 6; round++) {
          produce("missed");
        }
        for (int partition = 0; partition < 3; partition++) {
          TopicPartition each = new TopicPartition(topic, partition);
          admin.deleteRecords(Map.of(each, RecordsToDelete.beforeOffset(-1))).all().get();
        }
        assertThat(tallies.foreign()).isOne();
      }

      soon().until(() -> totals(watch).getDoubt().contains("deleted before they were read"));
    }
  }

  /** The reader asks for the time before it counts, so a test that holds the lock stops it. */
  private synchronized long pauseWhileAsked() {
    return 0;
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

  private static Site site(String url, AllowList allowed) {
    return site(url, allowed, new Tallies(() -> 0, 0));
  }

  private static Site site(String url, AllowList allowed, Tallies tallies) {
    SiteContext context = new SiteContext(Map.of(), allowed, FileSource.NONE, () -> 0, 1);
    return TopicSite.open((Place.Topic) Place.parse(url), tallies, context);
  }

  private static SightingTotals.Builder totals(Site.Watch watch) {
    SightingTotals.Builder totals = SightingTotals.newBuilder();
    watch.amend(totals);
    return totals;
  }
}
