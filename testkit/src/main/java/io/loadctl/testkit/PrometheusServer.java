package io.loadctl.testkit;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.InputStream;
import java.net.URI;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;

/** A real Prometheus that scrapes a fleet's coordinators twice a second. */
public final class PrometheusServer implements AutoCloseable {
  private static final ObjectMapper JSON = new ObjectMapper();

  private final int port = Ports.free();
  private final Child server;

  public PrometheusServer(Path home, Fleet fleet, List<String> ruleFiles) throws IOException {
    List<String> targets =
        fleet.coordinators().stream().map(node -> URI.create(node.http()).getAuthority()).toList();
    Map<String, Object> job =
        Map.of(
            "job_name", "loadctl",
            "scrape_interval", "500ms",
            "static_configs", List.of(Map.of("targets", targets)));
    Path config =
        Files.writeString(
            home.resolve("prometheus.yaml"),
            JSON.writeValueAsString(
                Map.of("rule_files", ruleFiles, "scrape_configs", List.of(job))));
    server =
        Child.start(
            List.of(
                Programs.require("prometheus").toString(),
                "--config.file=" + config,
                "--storage.tsdb.path=" + home.resolve("tsdb"),
                "--web.listen-address=127.0.0.1:" + port));
  }

  /** The series that a query gives now. */
  public JsonNode ask(String query) throws IOException {
    server.awaitOutput("Server is ready");
    String url =
        "http://127.0.0.1:%d/api/v1/query?query=%s"
            .formatted(port, URLEncoder.encode(query, UTF_8));
    try (InputStream answer = URI.create(url).toURL().openStream()) {
      return JSON.readTree(answer).at("/data/result");
    }
  }

  /** The value of the first series, or NaN. */
  public double value(String query) throws IOException {
    return ask(query).at("/0/value/1").asDouble(Double.NaN);
  }

  @Override
  public void close() {
    server.close();
  }
}
