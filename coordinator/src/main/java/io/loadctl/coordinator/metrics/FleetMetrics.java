package io.loadctl.coordinator.metrics;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ScheduleInfo;
import io.prometheus.metrics.expositionformats.PrometheusTextFormatWriter;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import io.prometheus.metrics.model.snapshots.CounterSnapshot.CounterDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot.GaugeDataPointSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import io.prometheus.metrics.model.snapshots.MetricSnapshot;
import io.prometheus.metrics.model.snapshots.MetricSnapshots;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;

/** A coordinator's {@code /metrics}. Each member of a cluster shows the whole fleet. */
public final class FleetMetrics {
  public static final String MEDIA_TYPE = PrometheusTextFormatWriter.CONTENT_TYPE;

  private final Runs runs;
  private final Supplier<List<ScheduleInfo>> schedules;
  private final BooleanSupplier ready;
  private final RunCounters counters;
  private final PlaceMetrics places;

  /** The counters start from 0 at {@code since}. */
  public FleetMetrics(
      Runs runs, Supplier<List<ScheduleInfo>> schedules, BooleanSupplier ready, Instant since) {
    this.runs = runs;
    this.schedules = schedules;
    this.ready = ready;
    this.counters = new RunCounters(since);
    this.places = new PlaceMetrics(since.truncatedTo(ChronoUnit.SECONDS));
  }

  /** In Prometheus's text format. */
  public synchronized String scrape() throws IOException {
    List<MetricSnapshot> metrics = new ArrayList<>();
    boolean usable = ready.getAsBoolean();
    try {
      if (usable) {
        List<RunReport> all = runs.list(ListRunsRequest.getDefaultInstance());
        counters.update(all);
        places.update(all);
        metrics.addAll(places.gauges());
        metrics.addAll(fleetGauges(all, runs.agents()));
        metrics.addAll(ScheduleGauges.of(all, schedules.get()));
      }
    } catch (StatusRuntimeException e) {
      // With no leader to ask, the gauges are absent and the counters stand still.
      usable = false;
    }
    metrics.add(
        gauge(
            "coordinator_ready",
            "1 while this coordinator can start runs.",
            Map.of(Labels.EMPTY, usable ? 1 : 0)));
    metrics.addAll(counterSnapshots());
    metrics.addAll(places.counters());
    ByteArrayOutputStream text = new ByteArrayOutputStream();
    PrometheusTextFormatWriter.create().write(text, new MetricSnapshots(metrics));
    return text.toString(UTF_8);
  }

  private static List<GaugeSnapshot> fleetGauges(List<RunReport> all, List<AgentInfo> agents) {
    Map<Labels, Long> byState = new HashMap<>();
    List.of("idle", "busy", "leaving", "silent")
        .forEach(state -> byState.put(Labels.of("state", state), 0L));
    agents.forEach(agent -> byState.merge(Labels.of("state", agent.getState()), 1L, Long::sum));
    long active = all.stream().filter(run -> !Runs.isOver(run)).count();
    return List.of(
        gauge("agents", "Agents that are connected.", byState),
        gauge("runs_active", "Runs that have not ended.", Map.of(Labels.EMPTY, active)));
  }

  private List<CounterSnapshot> counterSnapshots() {
    Map<String, CounterSnapshot.Builder> byName = new LinkedHashMap<>();
    for (RunCounters.Counter counter : RunCounters.ALL) {
      Labels labels =
          counter.result().isEmpty() ? Labels.EMPTY : Labels.of("result", counter.result());
      byName
          .computeIfAbsent(
              counter.name(),
              name -> CounterSnapshot.builder().name("loadctl_" + name).help(counter.help()))
          .dataPoint(
              CounterDataPointSnapshot.builder()
                  .labels(labels)
                  .value((double) counters.sum(counter))
                  .build());
    }
    return byName.values().stream().map(CounterSnapshot.Builder::build).toList();
  }

  static GaugeSnapshot gauge(String name, String help, Map<Labels, ? extends Number> values) {
    GaugeSnapshot.Builder gauge = GaugeSnapshot.builder().name("loadctl_" + name).help(help);
    values.forEach(
        (labels, value) ->
            gauge.dataPoint(
                GaugeDataPointSnapshot.builder()
                    .labels(labels)
                    .value(value.doubleValue())
                    .build()));
    return gauge.build();
  }
}
