package io.loadctl.agent.metrics;

import io.loadctl.proto.v1.Totals;
import io.loadctl.runtime.metrics.CallbackMetrics;
import io.loadctl.runtime.metrics.MetricsServer;
import io.prometheus.metrics.model.registry.PrometheusRegistry;
import java.util.function.BooleanSupplier;
import java.util.function.IntSupplier;
import java.util.function.Supplier;

/**
 * An agent's metrics.
 *
 * @param totals the sum over every run since the process began, ended ones too; it never falls
 * @param runs how many runs the agent holds now
 * @param connected whether it has a stream to a coordinator
 */
public record AgentMetrics(Supplier<Totals> totals, IntSupplier runs, BooleanSupplier connected)
    implements MetricsServer.Source {
  @Override
  public void register(PrometheusRegistry registry) {
    CallbackMetrics metrics = new CallbackMetrics(registry);
    metrics.counter(
        "loadctl_agent_messages_planned_total",
        "Messages that fell due.",
        () -> (double) totals.get().getPlanned());
    metrics.counter(
        "loadctl_agent_messages_sent_total",
        "Messages that a transport took whole.",
        () -> (double) totals.get().getSent());
    metrics.counter(
        "loadctl_agent_messages_failed_total",
        "Messages that a transport or target refused.",
        () -> (double) totals.get().getFailed());
    metrics.counter(
        "loadctl_agent_messages_skipped_total",
        "Messages that overflowed the bucket.",
        () -> (double) totals.get().getSkipped());
    metrics.counter(
        "loadctl_agent_sent_bytes_total",
        "Bytes sent, with their framing.",
        () -> (double) totals.get().getBytes());
    metrics.gauge("loadctl_agent_runs", "Runs that the agent holds.", runs::getAsInt);
    metrics.gauge(
        "loadctl_agent_connected",
        "1 while the agent has a coordinator.",
        () -> connected.getAsBoolean() ? 1 : 0);
  }
}
