package io.loadctl.testkit;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;

/**
 * One real Kafka broker on loopback. It creates a topic, with three partitions, when a producer
 * first asks for it. Topics are read with kcat, whose client is not the one that the product uses.
 */
public final class KafkaBroker implements AutoCloseable {
  /** For SASL PLAIN and both kinds of SCRAM. */
  public static final String USER = "alice";

  public static final String PASSWORD = "s3cret";

  /** The broker takes no larger batch of records. */
  public static final int MAX_BATCH_BYTES = 200_000;

  private static final String CONFIG =
      """
      process.roles=broker,controller
      node.id=1
      controller.quorum.voters=1@127.0.0.1:%1$d
      controller.listener.names=CONTROLLER
      inter.broker.listener.name=PLAIN
      listeners=CONTROLLER://127.0.0.1:%1$d,PLAIN://127.0.0.1:%2$d,SECURE://127.0.0.1:%3$d,\
      MISLEADING://127.0.0.1:%4$d
      advertised.listeners=PLAIN://127.0.0.1:%2$d,SECURE://localhost:%3$d,\
      MISLEADING://127.0.0.1:%5$d
      listener.security.protocol.map=CONTROLLER:PLAINTEXT,PLAIN:PLAINTEXT,SECURE:SASL_SSL,\
      MISLEADING:PLAINTEXT
      sasl.enabled.mechanisms=PLAIN,SCRAM-SHA-256,SCRAM-SHA-512
      listener.name.secure.plain.sasl.jaas.config=%6$s.plain.PlainLoginModule required \
      user_%7$s="%8$s";
      listener.name.secure.scram-sha-256.sasl.jaas.config=%6$s.scram.ScramLoginModule required;
      listener.name.secure.scram-sha-512.sasl.jaas.config=%6$s.scram.ScramLoginModule required;
      ssl.keystore.type=PEM
      ssl.keystore.location=%9$s/broker.pem
      log.dirs=%9$s/topics
      num.partitions=3
      message.max.bytes=%10$d
      offsets.topic.replication.factor=1
      transaction.state.log.replication.factor=1
      transaction.state.log.min.isr=1
      log.cleaner.enable=false
      broker.session.timeout.ms=3000
      broker.heartbeat.interval.ms=500
      """;

  private final int port = Ports.free();
  private final int securePort = Ports.free();
  private final int misleadingPort = Ports.free();
  private final int advertisedPort = Ports.free();
  private final Path config;
  private final Certificates certificates;
  private Child process;

  private KafkaBroker(Path directory) throws IOException {
    Programs.require("kcat");
    Programs.requireFile(Programs.toolsDirectory().resolve("kafka"));
    certificates = Certificates.in(directory);
    Certificates.Identity identity =
        certificates.withKey("broker", "genpkey -algorithm EC -pkeyopt ec_paramgen_curve:P-256");
    Files.writeString(
        directory.resolve("broker.pem"),
        Files.readString(identity.key()) + Files.readString(identity.cert()));
    String text =
        CONFIG.formatted(
            Ports.free(),
            port,
            securePort,
            misleadingPort,
            advertisedPort,
            "org.apache.kafka.common.security",
            USER,
            PASSWORD,
            directory,
            MAX_BATCH_BYTES);
    config = Files.writeString(directory.resolve("broker.properties"), text);
    String scram = "=[name=" + USER + ",password=" + PASSWORD + "]";
    run(
        java(
            "kafka.tools.StorageTool",
            "format",
            "--cluster-id=bG9hZGN0bC10ZXN0cy0wMQ",
            "--config=" + config,
            "--add-scram=SCRAM-SHA-256" + scram,
            "--add-scram=SCRAM-SHA-512" + scram));
    process = launch();
  }

  public static KafkaBroker start(Path directory) {
    try {
      return new KafkaBroker(directory);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** {@code HOST:PORT}, with neither TLS nor a login. */
  public String address() {
    return "127.0.0.1:" + port;
  }

  /** Demands TLS and SASL. */
  public String secureAddress() {
    return "localhost:" + securePort;
  }

  /** Answers, but advertises {@link #advertisedPort}, at which the broker does not listen. */
  public String misleadingAddress() {
    return "127.0.0.1:" + misleadingPort;
  }

  public int advertisedPort() {
    return advertisedPort;
  }

  public Path ca() {
    return certificates.ca();
  }

  /** A line for each record, in kcat's format: %s is the value, %k the key, %h the headers. */
  public List<String> read(String topic, String format) {
    String kcat = Programs.require("kcat").toString();
    return run(List.of(kcat, "-Ceq", "-b", address(), "-t", topic, "-f", format + "\\n"))
        .lines()
        .toList();
  }

  /** The size of the topic's first files, which shows cheaply that records are arriving. */
  public long storedBytes(String topic) {
    return IntStream.range(0, 3)
        .mapToObj(i -> config.resolveSibling("topics/%s-%d/%020d.log".formatted(topic, i, 0)))
        .mapToLong(file -> file.toFile().length())
        .sum();
  }

  /** Ends it as a crash would. */
  public void kill() {
    process.close();
  }

  /** Starts it again with the same ports and files. */
  public void restart() {
    kill();
    process = launch();
  }

  @Override
  public void close() {
    kill();
  }

  private Child launch() {
    return Child.start(java("kafka.Kafka", config.toString())).awaitStart("Kafka Server started");
  }

  private static String run(List<String> command) {
    Child.Result result = Child.run(new ProcessBuilder(command));
    if (result.exit() != 0) {
      throw new AssertionError(result.toString());
    }
    return result.out();
  }

  private static List<String> java(String... words) {
    List<String> command = new ArrayList<>();
    command.add(Programs.java());
    command.addAll(List.of("-Xmx512m", "-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"));
    command.add("-Dorg.slf4j.simpleLogger.defaultLogLevel=warn");
    command.add("-Dorg.slf4j.simpleLogger.log.kafka.server.KafkaRaftServer=info");
    command.addAll(List.of("-cp", Programs.toolsDirectory().resolve("kafka") + "/*"));
    command.addAll(List.of(words));
    return command;
  }
}
