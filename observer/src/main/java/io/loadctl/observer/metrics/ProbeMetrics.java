package io.loadctl.observer.metrics;

import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.input.Durations;
import io.prometheus.metrics.core.metrics.Counter;
import io.prometheus.metrics.core.metrics.Gauge;
import io.prometheus.metrics.core.metrics.Histogram;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * A probe's metrics, on which {@code deploy/prometheus/alerts.yaml} builds. Any thread may call.
 */
public final class ProbeMetrics implements MetricsServer.Source {
  private final Histogram latency =
      Histogram.builder()
          .name("loadctl_probe_latency_seconds")
          .help("Time from sending a message until it was found.")
          .classicOnly()
          .classicUpperBounds(
              Latencies.BUCKET_SECONDS.stream().mapToDouble(Double::doubleValue).toArray())
          .withoutExemplars()
          .build();
  private final Counter attempts =
      counter("loadctl_probe_attempts_total", "Probes that were begun, whatever became of them.");
  private final Counter missing =
      counter("loadctl_probe_missing_total", "Messages that were not found within the timeout.");
  private final Counter searchErrors =
      counter(
          "loadctl_probe_search_errors_total", "Searches that failed or gave a partial answer.");
  private final Counter sendErrors =
      counter("loadctl_probe_send_errors_total", "Messages that could not be sent.");
  private final Gauge lastSuccess =
      Gauge.builder()
          .name("loadctl_probe_last_success_timestamp_seconds")
          .help("When a message was last found, in Unix time; 0 if never.")
          .withoutExemplars()
          .build();

  public void attempted() {
    attempts.inc();
  }

  public void found(Duration after, Instant at) {
    latency.observe(Durations.seconds(after));
    lastSuccess.set(at.toEpochMilli() / 1e3);
  }

  public void missing() {
    missing.inc();
  }

  public void searchFailed() {
    searchErrors.inc();
  }

  public void sendFailed() {
    sendErrors.inc();
  }

  @Override
  public void register(PrometheusRegistry registry) {
    List.of(latency, attempts, missing, searchErrors, sendErrors, lastSuccess)
        .forEach(registry::register);
  }

  private static Counter counter(String name, String help) {
    return Counter.builder().name(name).help(help).withoutExemplars().build();
  }
}
