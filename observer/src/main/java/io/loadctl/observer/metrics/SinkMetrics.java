package io.loadctl.observer.metrics;

import io.loadctl.runtime.metrics.CallbackMetrics;
import io.loadctl.runtime.metrics.MetricsServer;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.function.LongSupplier;

/** A sink's metrics: all that it has read since the process began, stamped or not. */
public record SinkMetrics(LongSupplier messages, LongSupplier bytes)
    implements MetricsServer.Source {
  @Override
  public void register(PrometheusRegistry registry) {
    CallbackMetrics metrics = new CallbackMetrics(registry);
    metrics.counter(
        "loadctl_sink_messages_received_total",
        "Messages read, with duplicates and foreign traffic.",
        () -> (double) messages.getAsLong());
    metrics.counter(
        "loadctl_sink_received_bytes_total", "Bytes read.", () -> (double) bytes.getAsLong());
  }
}
