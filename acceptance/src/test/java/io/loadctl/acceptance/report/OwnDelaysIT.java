package io.loadctl.acceptance.report;

import static io.loadctl.testkit.Loadctl.json;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.LokiStandIn;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Our own batching and markers change neither what the target gets nor what is said of it. */
@Slow
class OwnDelaysIT {
  private final List<List<String>> requests = new CopyOnWriteArrayList<>();
  private Path home;
  private HttpServer server;

  @BeforeEach
  void install(@TempDir Path directory) throws IOException {
    home = directory;
    server = HttpServer.create(new InetSocketAddress("127.0.0.1", 0), 0);
  }

  @AfterEach
  void stop() {
    server.stop(0);
  }

  @Test
  void aSenderThatIsBehindFillsItsRequests() {
    serve(
        lines ->
            LockSupport.parkNanos(Duration.ofMillis(requests.size() == 3 ? 1500 : 200).toNanos()));

    JsonNode report = start("--rate 2000 --duration 3s --burst 20s");

    assertThat(report.at("/totals/sent").asLong()).isEqualTo(6000);
    assertThat(requests.stream().mapToInt(List::size).sum()).isEqualTo(6000);
    assertThat(requests).hasSizeLessThan(25).anyMatch(lines -> lines.size() == 1000);
  }

  @Test
  void theLingerIsNoPartOfThePipelinesLatency() {
    JsonNode delivery =
        json(new Loadctl(home)
                .line(
                    "start --json --rate 500 --duration 4s --burst 1m --drain 1s --linger 4s --target forward://127.0.0.1:%1$d --verify forward://127.0.0.1:%1$d"
                        .formatted(Ports.free())))
            .get("delivery");

    double fromDue = delivery.at("/latency_ms/p99").asDouble();
    assertThat(fromDue - delivery.at("/pipeline_latency_ms/p99").asDouble(fromDue))
        .isGreaterThan(3500);
  }

  @Test
  void markersShareTheLoadsRequestsAndReachAStoreThatGetsOnlyErrors() throws IOException {
    try (LokiStandIn loki = new LokiStandIn(5000)) {
      serve(
          lines ->
              lines.stream()
                  .filter(line -> line.startsWith("<11>"))
                  .forEach(line -> loki.add(Map.of("job", "load"), Instant.now(), line)));

      JsonNode report =
          start(
              "--rate 500 --duration 4s --burst 1m --linger 2s --batch 5000 --drain 1s --format rfc5424 --priority user.=info:99;user.=err:1 --search-query {job=\"load\"} --search-header X-Scope-OrgID="
                  + LokiStandIn.TENANT
                  + " --verify "
                  + loki.url());

      List<List<String>> ofRun = requests.stream().dropWhile(lines -> !hasLoad(lines)).toList();
      assertThat(ofRun).hasSizeLessThanOrEqualTo(3).allMatch(OwnDelaysIT::hasLoad);
      assertThat(report.at("/delivery/received").asLong()).isEqualTo(20);
      assertThat(report.at("/delivery/pipeline_latency_ms").has("p50")).isTrue();
      assertThat(report.at("/delivery/poll_interval_ms").asDouble()).isGreaterThan(100);
    }
  }

  private static boolean hasLoad(List<String> lines) {
    return lines.stream().anyMatch(line -> line.matches(".*lcd\\w{8}-.*"));
  }

  private void serve(Consumer<List<String>> handler) {
    server.createContext(
        "/",
        exchange -> {
          try (exchange) {
            List<String> lines =
                new String(exchange.getRequestBody().readAllBytes(), UTF_8).lines().toList();
            requests.add(lines);
            handler.accept(lines);
            exchange.sendResponseHeaders(204, -1);
          }
        });
    server.start();
  }

  private JsonNode start(String flags) {
    String target = "http://127.0.0.1:" + server.getAddress().getPort();
    return json(new Loadctl(home).line("start --json --target " + target + "/in " + flags));
  }
}
