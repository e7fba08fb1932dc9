package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpRequest;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * A real VictoriaLogs on loopback, which keeps entries for 7 days. What it has acknowledged can be
 * found about a second later.
 */
public final class VictoriaLogs implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final ServerCalls calls = new ServerCalls();
  private final int port = Ports.free();
  private final Child server;

  private VictoriaLogs(Path directory, String... flags) {
    List<String> command = new ArrayList<>();
    command.add(Programs.require("victoria-logs").toString());
    command.add("-httpListenAddr=127.0.0.1:" + port);
    command.add("-storageDataPath=" + directory.resolve("victoria-logs"));
    command.add("-memory.allowedBytes=256MiB");
    command.addAll(List.of(flags));
    this.server = Child.start(command);
  }

  /** Returns once it answers. Skips the test where VictoriaLogs is not installed. */
  public static VictoriaLogs start(Path directory, String... flags) {
    VictoriaLogs logs = new VictoriaLogs(directory, flags);
    try {
      await()
          .atMost(Child.PATIENCE)
          .pollInterval(Duration.ofMillis(20))
          .ignoreException(UncheckedIOException.class)
          .until(() -> !logs.server.isAlive() || logs.count("*") >= 0);
      if (!logs.server.isAlive()) {
        throw new AssertionError("VictoriaLogs did not start:\n" + logs.server.err());
      }
      return logs;
    } catch (RuntimeException | AssertionError e) {
      logs.close();
      throw e;
    }
  }

  public int port() {
    return port;
  }

  /** As {@code http://HOST:PORT}, without a slash at its end. */
  public String url() {
    return "http://127.0.0.1:" + port;
  }

  /** Stores JSON objects, one on each line, with the text in {@code _msg}. */
  public void insert(String jsonLines) {
    post("/insert/jsonline", "application/stream+json", jsonLines);
  }

  /** The entries that a LogsQL query finds, each with all its fields as text. */
  public List<JsonNode> query(String logsQl) {
    String answer =
        post(
            "/select/logsql/query",
            "application/x-www-form-urlencoded",
            "query=" + URLEncoder.encode(logsQl, UTF_8));
    try {
      return JSON.readerFor(JsonNode.class).<JsonNode>readValues(answer).readAll();
    } catch (IOException e) {
      throw new AssertionError("no JSON in " + answer, e);
    }
  }

  public long count(String filter) {
    return query(filter + " | stats count() n").get(0).path("n").asLong();
  }

  /** Waits until the filter finds at least this many, and returns them. */
  public List<JsonNode> awaitEntries(String filter, long count) {
    return await().atMost(Child.PATIENCE).until(() -> query(filter), all -> all.size() >= count);
  }

  /** How many queries it has had, by its own metrics. */
  public long queries() {
    return post("/metrics", "text/plain", "")
        .lines()
        .filter(line -> line.startsWith("vl_http_requests_total{path=\"/select/logsql/query\"}"))
        .mapToLong(line -> Long.parseLong(line.substring(line.indexOf(' ') + 1)))
        .sum();
  }

  /** Fails the test unless the answer is a success. */
  public String post(String path, String contentType, String body) {
    return calls.ask(
        299,
        HttpRequest.newBuilder(URI.create(url() + path))
            .header("Content-Type", contentType)
            .POST(HttpRequest.BodyPublishers.ofString(body)));
  }

  @Override
  public void close() {
    server.close();
  }
}
