package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.VictoriaLogs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** One run sends in each protocol that a real VictoriaLogs takes, and the server is asked. */
class VictoriaLogsTargetsIT {
  private static final int COUNT = 1500;
  private static final String STREAM =
      """
        - target: '%s'
          %s
          count: %d
          rate: max
          pattern: '("say \\"é\\" ", seq)'
          host: web1
          priority: user.=warning
          attribute: ['via=%s']
      """;

  private record Way(String name, String url, String keys, String host, String tag, String level) {}

  @Test
  void eachProtocolDeliversItsExactCountWithItsFields(@TempDir Path home) throws IOException {
    try (VictoriaLogs logs = VictoriaLogs.start(home)) {
      String otlp = "otlp+" + logs.url() + "/insert/opentelemetry/v1/logs";
      String loki = "loki+" + logs.url() + "/insert/loki/api/v1/push";
      String bulk = logs.url() + "/insert/elasticsearch/_bulk?_msg_field=message";
      String pods = "resource: ['pod=pool(12, uuid)']";
      List<Way> ways =
          List.of(
              new Way("otlp", otlp, pods, "host.name", "service.name", "severity"),
              new Way("snappy", loki, pods, "host", "service_name", "level"),
              new Way("lokijson", loki, "compression: gzip", "host", "service_name", "level"),
              new Way("ecs", bulk, "format: ecs", "host.name", "log.syslog.appname", "log.level"));
      StringBuilder scenario = new StringBuilder("agents: 2\nstreams:\n");
      ways.forEach(way -> scenario.append(STREAM.formatted(way.url, way.keys, COUNT, way.name)));
      Files.writeString(home.resolve("run.yaml"), scenario);
      Instant before = Instant.now();

      Child.Result result = new Loadctl(home).line("start run.yaml --json");

      assertThat(result.exit()).as(result.err()).isZero();
      JsonNode totals = Loadctl.json(result).path("totals");
      assertThat(totals.path("sent").asLong()).isEqualTo(4 * COUNT);
      assertThat(totals.path("requests").asLong()).isBetween(4L, 100L);
      // The server counts the entries of a new stream a moment before it returns them.
      await().atMost(Child.PATIENCE).until(() -> logs.query("*").size() >= 4 * COUNT);
      ways.forEach(way -> check(way, logs.query("via:" + way.name), before));
      assertThat(List.of("via:otlp", "via:snappy"))
          .allSatisfy(via -> assertThat(logs.query(via + " | uniq by (_stream)")).hasSize(12));
    }
  }

  private static void check(Way way, List<JsonNode> entries, Instant before) {
    assertThat(entries)
        .as(way.name)
        .extracting(entry -> entry.path("_msg").asText())
        .hasSize(COUNT)
        .doesNotHaveDuplicates()
        .allMatch(text -> text.matches("say \"é\" \\d+"));
    JsonNode entry = entries.get(0);
    assertThat(List.of(way.host, way.tag, way.level))
        .map(field -> entry.path(field).asText())
        .containsExactly("web1", "loadctl", "warning");
    assertThat(Instant.parse(entry.path("_time").asText())).isBetween(before, Instant.now());
  }
}
