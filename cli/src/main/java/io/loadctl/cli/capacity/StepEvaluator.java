package io.loadctl.cli.capacity;

import io.loadctl.cli.terminal.Figures;
import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Thresholds;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.OptionalDouble;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;

/**
 * Judges the steps of one search, in order: by their thresholds, and by what buffers hid from
 * those.
 */
final class StepEvaluator {
  /** How long a step without an observer waits for the target to read the rest and hang up. */
  private static final double FIRST_DRAIN_S = 10;

  private static final double DRAIN_S = 45;
  private static final double CLOSING_NOISE_S = 0.05;

  private double quickestClosingS = Double.POSITIVE_INFINITY;
  private boolean judged;

  /** Whether anything but the senders' own writes shows that the target kept up. */
  boolean seesThroughBuffers(RunSpec spec) {
    return Place.isObserved(spec) || hangsUp();
  }

  /** The drain time for the next step without an observer. Some targets never hang up. */
  OptionalDouble drainS() {
    return !judged
        ? OptionalDouble.of(FIRST_DRAIN_S)
        : hangsUp() ? OptionalDouble.of(DRAIN_S) : OptionalDouble.empty();
  }

  CapacityStep judge(RateSearch.Step asked, RunReport report) {
    Delivery seen = report.getDelivery();
    Totals totals = report.getTotals();
    String reason =
        missedRules(report)
            .or(() -> shortfall(report))
            .or(() -> unjudged(report))
            .or(() -> backlog(report))
            .orElse("");
    CapacityStep.Builder step =
        CapacityStep.newBuilder()
            .setRate(asked.rate())
            .setConfirmation(asked.confirmation())
            .setPassed(reason.isEmpty())
            .setReason(reason)
            .setRunId(report.getId())
            .setDurationS(report.getDurationS())
            .setTotals(totals)
            .addAllWatched(report.getWatchedList())
            .addAllQueries(report.getQueriesList())
            .addAllSeries(report.getSeriesList())
            .setLimitedBy(reason.isEmpty() ? "none" : culprit(report))
            .addAllThresholds(report.getThresholdsList());
    if (!report.getStartedAt().isEmpty()) {
      Instant end =
          Instant.parse(report.getStartedAt()).plusMillis(Math.round(report.getDurationS() * 1000));
      step.setStartedAt(report.getStartedAt()).setEndedAt(end.toString());
    }
    double loss = PlaceRows.worstShare(report, Delivery::getLost);
    if (seen.hasLost() && !Double.isNaN(loss)) {
      step.setLossPercent(100 * loss);
    }
    if (seen.hasLatencyMs()) {
      step.setLatencyMs(seen.getLatencyMs());
    }
    if (isConnected(report.getSpec())
        && report.hasClosingS()
        && report.getClosingS() < longestWaitS(report) * 0.95) {
      quickestClosingS = Math.min(quickestClosingS, report.getClosingS());
    }
    judged = true;
    return step.build();
  }

  private boolean hangsUp() {
    return Double.isFinite(quickestClosingS);
  }

  private static double longestWaitS(RunReport report) {
    return Place.isObserved(report.getSpec()) ? 0 : report.getSpec().getDrainS();
  }

  private static boolean isConnected(RunSpec spec) {
    return spec.getStreamsList().stream()
        .flatMap(stream -> stream.getWire().getTargetsList().stream())
        .noneMatch(target -> target.matches("(?i)(udp|unixgram|journald):.*"));
  }

  private static Optional<String> missedRules(RunReport report) {
    return report.getThresholdsList().stream()
        .filter(result -> !result.getPassed())
        .map(result -> "missed " + result.getRule() + ": " + result.getDetail())
        .reduce((first, second) -> first + "; " + second);
  }

  /** Whatever the thresholds, a rate that was not sent was not tested. */
  private static Optional<String> shortfall(RunReport report) {
    Totals totals = GoodMessages.of(report.getTotals());
    boolean ruled =
        Thresholds.of(report.getSpec()).stream().anyMatch(rule -> rule.measure() == Measure.RATE);
    return ruled || totals.getSent() >= totals.getPlanned() * 0.99
        ? Optional.empty()
        : Optional.of(
            "only " + Figures.percent(totals.getSent(), totals.getPlanned()) + " was sent");
  }

  /** A rate at which something went wrong is no capacity, even if no rule judged that. */
  private static Optional<String> unjudged(RunReport report) {
    return report.getUnjudged() ? Optional.of(report.getVerdict()) : Optional.empty();
  }

  private Optional<String> backlog(RunReport report) {
    double plannedS = report.getPlannedDurationS();
    return growth(report, "latency", TimelineRow::hasLatencyP50Ms, TimelineRow::getLatencyP50Ms)
        .or(() -> growth(report, "lag", row -> row.getSent() > 0, TimelineRow::getLagMaxMs))
        .or(
            () -> {
              double behindS =
                  report.getClosingS()
                      - quickestClosingS
                      + Math.max(0, report.getDurationS() - plannedS);
              return hangsUp() && behindS > BacklogGrowth.LIMIT * plannedS + CLOSING_NOISE_S
                  ? Optional.of(
                      "the target was " + Figures.millis(behindS * 1000) + " behind at the end")
                  : Optional.empty();
            });
  }

  private static Optional<String> growth(
      RunReport report,
      String what,
      Predicate<TimelineRow> known,
      ToDoubleFunction<TimelineRow> millis) {
    List<BacklogGrowth.Point> points =
        report.getTimelineList().stream()
            .filter(row -> row.getT() < report.getPlannedDurationS() && known.test(row))
            .map(row -> new BacklogGrowth.Point((double) row.getT(), millis.applyAsDouble(row)))
            .toList();
    return BacklogGrowth.of(points).stream()
        .mapToObj(slope -> what + " grew by " + Figures.millis(slope) + " a second")
        .findAny();
  }

  private static String culprit(RunReport report) {
    if (report.getLimitedBy().equals("generator")) {
      return "generator";
    }
    if (report.getSpec().getBuiltinSink()) {
      return "observer";
    }
    boolean unconfirmed =
        report.getDelivery().getUnconfirmed() > 0 && !report.getLimitedBy().equals("target");
    return unconfirmed ? "observer" : "target";
  }
}
