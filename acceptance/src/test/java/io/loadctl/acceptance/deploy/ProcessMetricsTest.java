package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.agent.metrics.AgentMetrics;
import io.loadctl.observer.metrics.ProbeMetrics;
import io.loadctl.observer.metrics.SinkMetrics;
import io.loadctl.proto.v1.Totals;
import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.testkit.Prometheus;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

class ProcessMetricsTest {
  private static final InetSocketAddress ANY_PORT = new InetSocketAddress("127.0.0.1", 0);

  @Test
  void anAgentsCountersAreItsLedger() throws IOException {
    Totals totals =
        Totals.newBuilder()
            .setPlanned(12_345_678_910L)
            .setSent(12_345_678_901L)
            .setFailed(4)
            .setSkipped(5)
            .setBytes(6)
            .build();

    assertThat(scrape(new AgentMetrics(() -> totals, () -> 2, () -> true)).samples())
        .containsEntry("loadctl_agent_messages_planned_total", 12_345_678_910.0)
        .containsEntry("loadctl_agent_messages_sent_total", 12_345_678_901.0)
        .containsEntry("loadctl_agent_messages_failed_total", 4.0)
        .containsEntry("loadctl_agent_messages_skipped_total", 5.0)
        .containsEntry("loadctl_agent_sent_bytes_total", 6.0)
        .containsEntry("loadctl_agent_runs", 2.0)
        .containsEntry("loadctl_agent_connected", 1.0);
  }

  @Test
  void aSinkCountsMessagesAndBytes() throws IOException {
    assertThat(scrape(new SinkMetrics(() -> 3, () -> 40)).samples())
        .containsEntry("loadctl_sink_messages_received_total", 3.0)
        .containsEntry("loadctl_sink_received_bytes_total", 40.0);
  }

  @Test
  void aProbesCountersStartAtZeroSoThatTheFirstMissIsAnIncrease() throws IOException {
    ProbeMetrics probe = new ProbeMetrics();
    probe.found(Duration.ofMillis(1500), Instant.ofEpochSecond(1_800_000_000));
    probe.searchFailed();

    assertThat(scrape(probe).samples())
        .containsEntry("loadctl_probe_latency_seconds_bucket{le=\"1.0\"}", 0.0)
        .containsEntry("loadctl_probe_latency_seconds_bucket{le=\"2.5\"}", 1.0)
        .containsEntry("loadctl_probe_last_success_timestamp_seconds", 1.8e9)
        .containsEntry("loadctl_probe_search_errors_total", 1.0)
        .containsEntry("loadctl_probe_send_errors_total", 0.0)
        .containsEntry("loadctl_probe_missing_total", 0.0);
  }

  private static Prometheus scrape(MetricsServer.Source source) throws IOException {
    try (MetricsServer server = MetricsServer.start(ANY_PORT, source, () -> true)) {
      return Prometheus.scrape(server.address().getPort()).linted();
    }
  }
}
