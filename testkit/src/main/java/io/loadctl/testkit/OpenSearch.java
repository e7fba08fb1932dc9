package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.ConnectException;
import java.net.URI;
import java.net.http.HttpRequest;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A real OpenSearch node on loopback. It is slow to start, so all tests in a JVM share one, each
 * with indices of its own, and it ends with the JVM.
 */
public final class OpenSearch {
  private static final String SETTINGS =
      """
      discovery.type: single-node
      network.host: 127.0.0.1
      http.port: %d
      transport.port: %d
      path.data: %3$s/data
      path.logs: %3$s/logs
      cluster.routing.allocation.disk.threshold_enabled: false
      """;

  private static final String JVM_OPTIONS =
      """
      -Xms512m
      -Xmx512m
      -XX:+UseSerialGC
      -XX:TieredStopAtLevel=1
      -Djava.io.tmpdir=${OPENSEARCH_TMPDIR}
      21-:-javaagent:agent/opensearch-agent.jar
      """;

  private static @Nullable OpenSearch shared;

  private final ServerCalls calls = new ServerCalls();
  private final int port = Ports.free();

  private OpenSearch() {}

  /** Skips the test where OpenSearch is not installed. */
  public static synchronized OpenSearch shared() {
    if (shared == null) {
      OpenSearch node = new OpenSearch();
      try {
        node.start(Programs.requireFile(Programs.toolsDirectory().resolve("opensearch")));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      shared = node;
    }
    return shared;
  }

  public int port() {
    return port;
  }

  /** Without a slash at its end. */
  public String url() {
    return "http://127.0.0.1:" + port;
  }

  /** Makes an index whose documents become searchable at this interval, such as {@code 5s}. */
  public void createIndex(String name, String refreshInterval) {
    request(
        "PUT",
        "/" + name,
        "{\"settings\": {\"number_of_replicas\": 0, \"refresh_interval\": \"%s\"}}"
            .formatted(refreshInterval));
  }

  /** Refreshes the index and counts its documents. */
  public long count(String index) {
    request("POST", "/" + index + "/_refresh", "");
    return request("POST", "/" + index + "/_count", "").path("count").asLong();
  }

  /** Rules for {@link Rsyslog.Builder#config} that index every message's text as "message". */
  public String rsyslogRules(String index) {
    return """
        module(load="omelasticsearch")
        template(name="document" type="list" option.jsonf="on") {
          property(outname="tag" name="syslogtag" format="jsonf")
          property(outname="message" name="msg" format="jsonf")
        }
        action(type="omelasticsearch" server="127.0.0.1" serverport="%d" searchIndex="%s"
               searchType="" template="document" bulkmode="on" queue.type="LinkedList"
               queue.size="200000" queue.dequeueBatchSize="2000")
        """
        .formatted(port, index);
  }

  /** Fails the test unless the answer is a success. */
  public JsonNode request(String method, String path, String body) {
    try {
      return new ObjectMapper().readTree(calls.ask(299, call(method, path, body)));
    } catch (IOException e) {
      throw new AssertionError(e);
    }
  }

  private HttpRequest.Builder call(String method, String path, String body) {
    return HttpRequest.newBuilder(URI.create(url() + path))
        .header("Content-Type", "application/json")
        .method(method, HttpRequest.BodyPublishers.ofString(body));
  }

  private void start(Path environment) throws IOException {
    Path home = environment.resolve("libexec/opensearch");
    Path work = Files.createTempDirectory("loadctl-opensearch");
    Path config = Files.createDirectory(work.resolve("config"));
    Files.createDirectories(home.resolve("plugins"));
    Files.copy(home.resolve("config/log4j2.properties"), config.resolve("log4j2.properties"));
    Files.writeString(config.resolve("jvm.options"), JVM_OPTIONS);
    Files.writeString(
        config.resolve("opensearch.yml"), SETTINGS.formatted(port, Ports.free(), work));
    List<String> command = new ArrayList<>();
    if ("root".equals(System.getProperty("user.name"))) {
      // OpenSearch refuses to run as root.
      Child.run("chown", "-R", "nobody", work.toString());
      command.addAll(List.of("setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"));
    }
    command.add(home.resolve("bin/opensearch").toString());
    ProcessBuilder builder = new ProcessBuilder(command).directory(work.toFile());
    builder.environment().put("OPENSEARCH_JAVA_HOME", environment.resolve("lib/jvm").toString());
    builder.environment().put("OPENSEARCH_PATH_CONF", config.toString());
    builder.environment().put("OPENSEARCH_TMPDIR", work.toString());
    Child node = Child.start(builder);
    Runtime.getRuntime()
        .addShutdownHook(
            new Thread(
                () -> {
                  node.close();
                  Child.run("rm", "-rf", work.toString());
                }));
    await()
        .atMost(Child.PATIENCE.multipliedBy(3))
        .pollInterval(Duration.ofMillis(250))
        .ignoreExceptionsMatching(e -> e.getCause() instanceof ConnectException)
        .until(
            () ->
                !node.isAlive()
                    || calls
                            .send(call("GET", "/_cluster/health?wait_for_status=yellow", ""))
                            .statusCode()
                        == 200);
    if (!node.isAlive()) {
      throw new AssertionError("OpenSearch did not start:\n" + node.out() + node.err());
    }
  }
}
