package io.loadctl.coordinator.metrics;

import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ScheduleInfo;
import io.prometheus.metrics.model.snapshots.GaugeSnapshot;
import io.prometheus.metrics.model.snapshots.Labels;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/** The figures of each schedule's last finished run. One that the run does not have is absent. */
final class ScheduleGauges {
  private static final List<Figure> FIGURES =
      List.of(
          new Figure(
              "passed",
              "1 if the schedule's last finished run passed.",
              run -> true,
              run -> run.getPassed() ? 1 : 0),
          new Figure(
              "timestamp_seconds",
              "When that run began, in Unix time.",
              run -> true,
              run -> (double) Instant.parse(run.getStartedAt()).getEpochSecond()),
          new Figure(
              "messages_per_second",
              "The rate that it sent.",
              RunReport::hasTotals,
              run -> run.getTotals().getRate()),
          new Figure(
              "loss_ratio",
              "The share of its sent messages that were lost.",
              run ->
                  run.getDelivery().hasLost()
                      && !Double.isNaN(PlaceRows.worstShare(run, Delivery::getLost)),
              run -> PlaceRows.worstShare(run, Delivery::getLost)),
          new Figure(
              "duplicates",
              "Its messages that arrived again.",
              run -> run.getDelivery().hasDuplicates(),
              run -> (double) run.getDelivery().getDuplicates()),
          new Figure(
              "latency_p50_seconds",
              "Its median latency.",
              run -> run.getDelivery().hasLatencyMs(),
              run -> run.getDelivery().getLatencyMs().getP50() / 1000),
          new Figure(
              "latency_p99_seconds",
              "The 99th percentile of its latency.",
              run -> run.getDelivery().hasLatencyMs(),
              run -> run.getDelivery().getLatencyMs().getP99() / 1000));

  private record Figure(
      String name, String help, Predicate<RunReport> known, ToDoubleFunction<RunReport> value) {}

  private ScheduleGauges() {}

  static List<GaugeSnapshot> of(List<RunReport> newestFirst, List<ScheduleInfo> schedules) {
    Map<String, RunReport> last = new HashMap<>();
    newestFirst.stream()
        .filter(Runs::isOver)
        .forEach(run -> last.putIfAbsent(run.getSchedule(), run));
    return FIGURES.stream().map(figure -> gauge(figure, schedules, last)).toList();
  }

  private static GaugeSnapshot gauge(
      Figure figure, List<ScheduleInfo> schedules, Map<String, RunReport> last) {
    Map<Labels, Double> values = new HashMap<>();
    for (ScheduleInfo schedule : schedules) {
      RunReport run = last.get(schedule.getName());
      if (run != null && figure.known.test(run)) {
        values.put(Labels.of("schedule", schedule.getName()), figure.value.applyAsDouble(run));
      }
    }
    return FleetMetrics.gauge("schedule_last_run_" + figure.name, figure.help, values);
  }
}
