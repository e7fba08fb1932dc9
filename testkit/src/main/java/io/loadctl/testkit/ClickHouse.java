package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/**
 * A real ClickHouse on loopback. It is Debian's 18.16, which has no maps and no DateTime64. Queries
 * of its user {@code impatient} end after 10,000 rows, with no error.
 */
public final class ClickHouse implements AutoCloseable {
  /** The password of the user {@code reader}, who may change neither data nor settings. */
  public static final String READERS_PASSWORD = "only-to-read";

  private static final String CONFIG =
      """
      <yandex>
        <listen_host>127.0.0.1</listen_host>
        <http_port>%d</http_port>
        <path>%s/</path>
        <mark_cache_size>100000000</mark_cache_size>
        <logger><console>1</console><level>warning</level></logger>
        <users_config>config.xml</users_config>
        <default_profile>default</default_profile>
        <profiles>
          <default><log_queries>1</log_queries></default>
          <reader><readonly>1</readonly></reader>
          <impatient><max_rows_to_read>10000</max_rows_to_read><read_overflow_mode>break</read_overflow_mode></impatient>
        </profiles>
        <quotas><default/></quotas>
        <users>%s</users>
      </yandex>
      """;

  private final ServerCalls calls = new ServerCalls();
  private final int port = Ports.free();
  private final Child server;

  private ClickHouse(Path directory) throws IOException {
    String program = Programs.require("clickhouse-server").toString();
    Path config = Files.createDirectories(directory.resolve("clickhouse")).resolve("config.xml");
    String users = user("default", "") + user("reader", READERS_PASSWORD) + user("impatient", "");
    Files.writeString(config, CONFIG.formatted(port, config.getParent(), users));
    this.server = Child.start(List.of(program, "--config-file=" + config));
  }

  private static String user(String name, String password) {
    return """
        <%1$s><password>%2$s</password><profile>%1$s</profile><quota>default</quota>
        <networks><ip>127.0.0.1</ip></networks></%1$s>"""
        .formatted(name, password);
  }

  /** Returns once it answers. Skips the test where ClickHouse is not installed. */
  public static ClickHouse start(Path directory) throws IOException {
    ClickHouse house = new ClickHouse(directory);
    try {
      await()
          .atMost(Child.PATIENCE)
          .pollInterval(Duration.ofMillis(20))
          .ignoreException(UncheckedIOException.class)
          .until(() -> !house.server.isAlive() || house.query("SELECT 1").equals("1\n"));
      if (!house.server.isAlive()) {
        throw new AssertionError("ClickHouse did not start:\n" + house.server.err());
      }
      return house;
    } catch (RuntimeException | AssertionError e) {
      house.close();
      throw e;
    }
  }

  /** The place and target of a table in the database {@code default}. */
  public String url(String table) {
    return "clickhouse+http://127.0.0.1:" + port + "/default." + table;
  }

  /** Makes a table with the plain columns of the Collector's, and returns its {@link #url}. */
  public String createLogs(String table) {
    query(
        """
        CREATE TABLE %s (Timestamp DateTime DEFAULT now(), SeverityText String, ServiceName String, Body String)
        ENGINE = MergeTree PARTITION BY toDate(Timestamp) ORDER BY (ServiceName, Timestamp)"""
            .formatted(table));
    return url(table);
  }

  /** Makes each text a row's {@code Body}. */
  public void insert(String table, List<String> texts) {
    StringBuilder rows = new StringBuilder();
    texts.forEach(text -> rows.append('"').append(text.replace("\"", "\"\"")).append("\"\n"));
    post("INSERT INTO " + table + " (Body) FORMAT CSV", rows.toString());
  }

  /** Runs a statement, and returns its answer: by default, rows of values with tabs between. */
  public String query(String sql) {
    return post("", sql);
  }

  private String post(String query, String body) {
    String url = "http://127.0.0.1:" + port + "/?query=" + URLEncoder.encode(query, UTF_8);
    return calls.ask(
        200,
        HttpRequest.newBuilder(URI.create(url)).POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  @Override
  public void close() {
    server.close();
  }
}
