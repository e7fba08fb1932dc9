package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.traffic.delivery.Latencies;
import java.util.List;
import java.util.Locale;
import org.HdrHistogram.Histogram;

/** A report's figures of latency, and how much of them is loadctl's own doing. */
final class DeliveryLatency {
  /** An observer's backlog is reported from this on, if it is also a tenth of the latency. */
  private static final double REPORTED_MS = 10;

  /** A shorter backlog needs no advice. */
  private static final double ADVISED_MS = 500;

  private DeliveryLatency() {}

  static void add(Delivery.Builder delivery, ObservedPlace place, List<Holder> holders) {
    Histogram micros = place.latency();
    if (micros.getTotalCount() == 0) {
      return;
    }
    long senders = holders.stream().mapToLong(Holder::clockUncertaintyNanos).max().orElse(0);
    long observers = 0;
    for (ObserverState observer : place.observers()) {
      observers = Math.max(observers, observer.totals.getClockUncertaintyNanos());
      if (observer.totals.hasPollNanos()) {
        delivery.setPollIntervalMs(
            Math.max(delivery.getPollIntervalMs(), observer.totals.getPollNanos() / 1e6));
      }
    }
    Percentiles latency = Latencies.millis(micros);
    delivery
        .setLatencyMs(latency)
        .setClockUncertaintyMs(Math.ceil((senders + observers) / 1e3) / 1e3);
    place.pipeline.millis(latency).ifPresent(delivery::setPipelineLatencyMs);
    addObserverDelay(
        delivery, Latencies.combine(Latencies.millis(place.observerDelay()), latency, Math::min));
  }

  private static void addObserverDelay(Delivery.Builder delivery, Percentiles delay) {
    if (delay.getP99() < Math.max(REPORTED_MS, delivery.getLatencyMs().getP99() / 10)) {
      return;
    }
    delivery.setObserverDelayMs(delay);
    if (delay.getP99() >= ADVISED_MS) {
      String remedy =
          delivery.hasForbidden()
              ? "use fewer --forbid and --require rules, or a lower rate"
              : "give it more CPU, or use a lower rate";
      delivery.addNotes(
          String.format(
              Locale.ROOT,
              "loadctl's own observer could not keep up: up to %.1f s of the latency's p99 is its backlog, not the pipeline's; %s",
              delay.getP99() / 1e3,
              remedy));
    }
  }

  /** Each percentile is that of its worst place. The error of measurement is that of the p99. */
  static void addWorse(Delivery.Builder outer, Delivery place) {
    if (!outer.hasLatencyMs() || place.getLatencyMs().getP99() > outer.getLatencyMs().getP99()) {
      outer
          .setClockUncertaintyMs(place.getClockUncertaintyMs())
          .clearPollIntervalMs()
          .clearObserverDelayMs();
      if (place.hasPollIntervalMs()) {
        outer.setPollIntervalMs(place.getPollIntervalMs());
      }
      if (place.hasObserverDelayMs()) {
        outer.setObserverDelayMs(place.getObserverDelayMs());
      }
    }
    outer.setLatencyMs(Latencies.combine(outer.getLatencyMs(), place.getLatencyMs(), Math::max));
    if (place.hasPipelineLatencyMs()) {
      outer.setPipelineLatencyMs(
          Latencies.combine(outer.getPipelineLatencyMs(), place.getPipelineLatencyMs(), Math::max));
    }
  }
}
