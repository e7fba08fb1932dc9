package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.Comparisons.figure;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.threshold.QueryTimes;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.ToDoubleFunction;

/**
 * The one rule for latencies, in a comparison and in an experiment. Two are the same if they differ
 * by less than can be resolved. A larger difference counts only where loadctl's own delays and
 * errors do not explain it.
 */
final class LatencyDoubts {
  /** On a fast path a doubling is only jitter. */
  private static final double JITTER_MS = 5;

  /** A store's polls slow down when it does, and that must not make two slow stores the same. */
  private static final double COARSEST_MS = 100;

  /** With fewer, a query's p99 is its one slowest answer. */
  private static final int QUERIES_FOR_P99 = 100;

  private record Cause(String name, double millis) {}

  private LatencyDoubts() {}

  /** The error of the run that was observed more finely. A query's time needs no observer. */
  static double resolutionMillis(String figure, RunReport a, RunReport b) {
    double error =
        ComparedFigure.queryOf(figure).isPresent() ? 0 : Math.min(errorMillis(a), errorMillis(b));
    return Math.max(JITTER_MS, Math.min(COARSEST_MS, error));
  }

  private static double errorMillis(RunReport run) {
    return run.getDelivery().getClockUncertaintyMs() + run.getDelivery().getPollIntervalMs();
  }

  static String unresolved(double resolutionMillis) {
    return "latencies are resolved only to " + figure(resolutionMillis, "ms");
  }

  /** Judges again two single runs whose latencies differ by more than the tolerance. */
  static void reconsider(MeasureChange.Builder change, RunReport a, RunReport b, double tolerance) {
    String name = change.getMeasure();
    double resolution = resolutionMillis(name, a, b);
    double gap = Math.abs(change.getB() - change.getA());
    if (gap <= resolution) {
      OtherCauses.set(change, Judgement.SAME, gap <= JITTER_MS ? "" : unresolved(resolution));
    } else {
      ownCause(name, change.getA(), change.getB(), a, b, tolerance)
          .or(() -> tooFewQueries(name, a, b))
          .ifPresent(why -> OtherCauses.set(change, Judgement.INCONCLUSIVE, why));
    }
  }

  private static Optional<String> tooFewQueries(String figure, RunReport a, RunReport b) {
    return ComparedFigure.queryOf(figure)
        .map(name -> Math.min(row(a, name).getAnswered(), row(b, name).getAnswered()))
        .filter(answered -> figure.endsWith("p99") && answered < QUERIES_FOR_P99)
        .map(answered -> "of " + answered + " answers it is only the slowest; raise --query-rate");
  }

  /** What of loadctl's own can explain the difference between these two values, if anything. */
  static Optional<String> ownCause(
      String figure, double ofA, double ofB, RunReport a, RunReport b, double tolerance) {
    RunReport slower = ofB > ofA ? b : a;
    RunReport quicker = ofB > ofA ? a : b;
    double gap = Math.abs(ofB - ofA);
    ToDoubleFunction<Percentiles> percentile =
        figure.endsWith("p50") ? Percentiles::getP50 : Percentiles::getP99;
    List<Cause> causes =
        ComparedFigure.queryOf(figure)
            .map(name -> percentile.applyAsDouble(row(slower, name).getLagMs()))
            .map(lag -> List.of(new Cause("loadctl's own lag", lag)))
            .orElseGet(() -> ofDelivery(figure, percentile, gap, slower, quicker));
    double allowed = Math.max(Math.abs(ofA) * tolerance / 100, JITTER_MS);
    if (gap - causes.stream().mapToDouble(Cause::millis).sum() > allowed) {
      return Optional.empty();
    }
    Cause largest = Collections.max(causes, Comparator.comparingDouble(Cause::millis));
    return Optional.of(
        "of the gap of %s, %s can be %s"
            .formatted(figure(gap, "ms"), figure(largest.millis, "ms"), largest.name));
  }

  private static QueryRow row(RunReport run, String name) {
    return QueryTimes.row(run, name).orElse(QueryRow.getDefaultInstance());
  }

  private static List<Cause> ofDelivery(
      String figure,
      ToDoubleFunction<Percentiles> percentile,
      double gap,
      RunReport slower,
      RunReport quicker) {
    Delivery slow = slower.getDelivery();
    Delivery quick = quicker.getDelivery();
    // Latency from the due time includes the wait in the agent. That is loadctl's own doing, unless
    // the target held the senders back, or the pipeline's own latency has grown by as much.
    boolean ownLag =
        !figure.startsWith(ComparedFigure.PIPELINE) && !slower.getLimitedBy().equals("target");
    double lag = ownLag ? percentile.applyAsDouble(slower.getLagMs()) : 0;
    if (slow.hasPipelineLatencyMs() && quick.hasPipelineLatencyMs()) {
      double ofPipeline =
          percentile.applyAsDouble(slow.getPipelineLatencyMs())
              - percentile.applyAsDouble(quick.getPipelineLatencyMs());
      lag = Math.max(0, Math.min(lag, gap - ofPipeline));
    }
    return List.of(
        new Cause("loadctl's own lag", lag),
        new Cause(
            "the clocks' error", slow.getClockUncertaintyMs() + quick.getClockUncertaintyMs()),
        new Cause(
            "the observer's own backlog", percentile.applyAsDouble(slow.getObserverDelayMs())),
        new Cause(
            "the observer's slower polls",
            Math.max(0, slow.getPollIntervalMs() - quick.getPollIntervalMs())));
  }
}
