package io.loadctl.acceptance.statsd;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.StatsdServer;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StatsdIT {
  @Test
  void aRealStatsdAddsUpToTheReport(@TempDir Path directory) {
    int port = Ports.free();
    try (StatsdServer statsd = StatsdServer.start(directory, port)) {
      String flags =
          "start --agents 2 --rate 2000 --count 5000 --priority mail.=info;auth.=err --name night"
              + " --no-thresholds --json --statsd 127.0.0.1:";
      JsonNode report = Loadctl.json(new Loadctl(directory).run((flags + port).split(" ", -1)));

      StatsdServer.Metrics metrics = statsd.awaitMetrics(m -> !m.timers().isEmpty());
      assertThat(metrics.counters())
          .containsEntry("loadctl.night.messages.sent", 5000L)
          .containsEntry("loadctl.night.messages.received", 5000L)
          .containsEntry(
              "loadctl.night.priority.mail.info", report.at("/priorities/mail.info").asLong())
          .containsEntry("loadctl.night.bytes", report.at("/totals/bytes").asLong())
          .containsEntry("statsd.bad_lines_seen", 0L);
      assertThat(metrics.gauges()).containsEntry("loadctl.night.passed", 1.0);
      assertThat(metrics.timers().get("loadctl.night.duration").get(0))
          .isCloseTo(report.path("duration_s").asDouble() * 1000, within(1.0));
    }
  }
}
