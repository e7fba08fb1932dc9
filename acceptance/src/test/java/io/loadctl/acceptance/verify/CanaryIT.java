package io.loadctl.acceptance.verify;

import static io.loadctl.acceptance.verify.Figures.assertFigures;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Prometheus;
import io.loadctl.testkit.PrometheusServer;
import io.loadctl.testkit.Slow;
import java.net.URI;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Runs that never end, as a real Prometheus sees them with the chart's rules. */
@Slow
class CanaryIT {
  private static final String RULES =
      Programs.projectRoot().resolve("deploy/helm/loadctl/canary-alerts.yaml").toString();
  private static final String FIRING = "count_over_time(ALERTS{alertstate=\"firing\"}[1h])";

  /** Not exactly 5 s, which is the bound between two buckets of the latency's histogram. */
  private static final Duration SLOW = Duration.ofMillis(5_100);

  private final int sink = Ports.free();
  private final AtomicBoolean dropping = new AtomicBoolean();
  private final AtomicInteger errors = new AtomicInteger();
  private final AtomicInteger dropped = new AtomicInteger();

  @Test
  void aRelayThatBeginsToDropRaisesTheAlertAndASlowOneDoesNotAlsoThroughAChangeOfLeader(
      @TempDir Path home) throws Exception {
    try (Relay lossy = new Relay(this::passErrorsButOneIn100);
        Relay slow = new Relay((n, line, relay) -> relay.forward(sink, line, SLOW));
        Fleet fleet = Fleet.onLoopback(home).coordinators(3, "--lease 30s").agents(1).ready();
        PrometheusServer prometheus = new PrometheusServer(home, fleet, List.of(RULES))) {
      fleet.start("sink --listen tcp://127.0.0.1:" + sink).awaitOutput("joined");
      String canary =
          "start --detach --replace --agents all --duration forever --overdue 15s --no-marker-check"
              + " --format rfc5424 --pattern %s --verify siem=fleet --target "
                  .formatted(Relay.PATTERN);
      String startSlow = canary + slow.url() + " --name canary-slow --rate 100";
      String first = fleet.run(startSlow).out().strip();
      fleet.run(
          canary
              + lossy.url()
              + " --name canary --rate 200 --priority user.=err;user.=info --expect siem=*.err");
      fleet.until(() -> prometheus.value("min(loadctl_place_received_total)") > 100);

      dropping.set(true);
      Node leader = fleet.leader();
      fleet.until(() -> prometheus.value("max(loadctl_place_overdue_total{run=\"canary\"})") > 0);
      dropping.set(false);
      leader.kill();
      Node next = fleet.leaderAfter(leader);

      String missing = "max(loadctl_place_overdue_total) + max(loadctl_place_unconfirmed_now)";
      fleet.until(() -> prometheus.value(missing) == dropped.get());
      fleet.until(() -> !prometheus.ask(FIRING).isEmpty());
      JsonNode alerts = prometheus.ask(FIRING);
      assertThat(alerts).hasSize(1);
      assertFigures(
          alerts.at("/0/metric"), "alertname=LogCanaryMessagesOverdue run=canary place=siem");
      for (String counter : List.of("received_total", "overdue_total", "latency_seconds_count")) {
        assertThat(prometheus.value("max(resets(loadctl_place_%s[1h]))".formatted(counter)))
            .isZero();
      }
      assertThat(
              prometheus.value(
                  "histogram_quantile(0.5, loadctl_place_latency_seconds_bucket{run=\"canary-slow\"})"))
          .isBetween(5.0, 10.0);
      Prometheus.scrape(URI.create(next.http()).getPort()).linted();
      assertThat(fleet.run("status canary").out())
          .containsPattern("siem: +overdue [1-9]")
          .containsPattern("\nsiem +reading ");

      String second = fleet.run(startSlow).out().strip();
      assertThat(fleet.run("wait " + first).out()).contains("run " + second + " replaces it");
    }
  }

  private void passErrorsButOneIn100(int number, String line, Relay relay) {
    if (!line.startsWith("<11>")) {
      return;
    }
    if (number >= 0 && dropping.get() && errors.incrementAndGet() % 100 == 0) {
      dropped.incrementAndGet();
    } else {
      relay.forward(sink, line);
    }
  }
}
