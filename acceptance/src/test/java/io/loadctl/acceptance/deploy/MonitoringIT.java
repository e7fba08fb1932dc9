package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.sun.net.httpserver.HttpServer;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Prometheus;
import io.loadctl.testkit.PrometheusServer;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.URI;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A schedule's results, as a real Prometheus and a webhook get them. */
@Slow
class MonitoringIT {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final List<JsonNode> posted = new CopyOnWriteArrayList<>();
  @TempDir Path home;

  @Test
  void everyQueryOfTheGrafanaDashboardHasAnAnswerAndOnlyAFailureIsPosted() throws Exception {
    HttpServer webhook = webhook();
    String sink = "tcp://127.0.0.1:" + Ports.free();
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready();
        PrometheusServer prometheus = new PrometheusServer(home, fleet, List.of())) {
      fleet.start("sink --listen " + sink).awaitOutput("joined");
      String add =
          " --cron @yearly --agents 1 --count 500 --verify fleet --webhook-on failure --target %s --webhook http://127.0.0.1:%d/"
              .formatted(sink, webhook.getAddress().getPort());
      fleet.run("schedule add good --no-thresholds" + add);
      fleet.run("schedule add bad --threshold sent>500" + add);
      fleet.run("wait " + fleet.run("schedule run good").out().strip());
      JsonNode bad = fleet.json("wait " + fleet.run("schedule run bad").out().strip());

      List<String> queries =
          JSON.readTree(Release.file("deploy/grafana/loadctl.json").toFile())
              .findValuesAsText("expr");
      assertThat(queries).hasSizeGreaterThan(8);
      for (String query : queries) {
        String filled = query.replace("$schedule", "bad").replace("$__rate_interval", "1m");
        fleet.until(() -> !prometheus.ask(filled).isEmpty());
      }
      assertThat(
              prometheus.value("loadctl_schedule_last_run_latency_p99_seconds{schedule=\"bad\"}"))
          .isEqualTo(bad.at("/delivery/latency_ms/p99").asDouble() / 1000);
      Prometheus.scrape(URI.create(fleet.leader().http()).getPort()).linted();

      fleet.until(() -> !posted.isEmpty());
      assertThat(posted).hasSize(1);
      assertThat(posted.get(0).get("text").asText())
          .startsWith("loadctl schedule bad failed: ")
          .contains("(500 sent at ", "0 lost, 0 duplicates, p99 ")
          .endsWith(fleet.leader().http() + "/#/runs/" + bad.get("id").asText());
    } finally {
      webhook.stop(0);
    }
  }

  private HttpServer webhook() throws IOException {
    HttpServer server =
        HttpServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
    server.createContext(
        "/",
        exchange -> {
          posted.add(JSON.readTree(exchange.getRequestBody()));
          exchange.sendResponseHeaders(204, -1);
          exchange.close();
        });
    server.start();
    return server;
  }
}
