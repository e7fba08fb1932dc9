package io.loadctl.acceptance.compare;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Rsyslog;
import io.loadctl.testkit.Slow;
import io.loadctl.testkit.SyslogNg;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class CapacityComparisonIT {
  @TempDir Path home;

  @Test
  void rsyslogAndSyslogNgAreComparedWithWhatEachCosts() throws IOException {
    int port = Ports.free();
    try (Rsyslog rsyslog = Rsyslog.in(home).tcp(port).start()) {
      search(port, rsyslog.pid(), "rsyslog.json");
    }
    String source = "network(ip(127.0.0.1) port(%d) flags(syslog-protocol));".formatted(port);
    try (SyslogNg syslogNg = SyslogNg.start(Files.createDirectory(home.resolve("ng")), source)) {
      search(port, syslogNg.pid(), "syslog-ng.html");
    }

    Child.Result result =
        new Loadctl(home)
            .line("compare rsyslog.json syslog-ng.html --json --check --report both.html");

    JsonNode comparison = Loadctl.json(result);
    assertThat(comparison.get("verdict").asText())
        .as("both took all that was asked")
        .isEqualTo("B (syslog-ng) against A (rsyslog) is inconclusive in capacity");
    assertThat(result.exit()).isZero();
    assertThat(comparison.get("measures"))
        .filteredOn(
            measure -> measure.get("measure").asText().matches("(cores|peak memory) at 3,000/s"))
        .hasSize(2)
        .allMatch(measure -> measure.get("a").asDouble() > 0 && measure.get("b").asDouble() > 0);
    JsonNode step = comparison.at("/search_a/steps/0");
    assertThat(Instant.parse(step.get("ended_at").asText()))
        .isAfter(step.get("started_at").asText());
    assertThat(home.resolve("both.html")).content().contains(comparison.get("verdict").asText());
  }

  private void search(int port, long pid, String file) {
    Child.Result result =
        new Loadctl(home)
            .line(
                "capacity --from 3k --to 3k --duration 1s --target tcp://127.0.0.1:%d --watch pid:%d --report %s"
                    .formatted(port, pid, file));

    assertThat(result.out()).as(result.err()).contains("CPU seconds per million messages");
  }
}
