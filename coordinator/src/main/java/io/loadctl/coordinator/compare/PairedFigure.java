package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.compare.Experiment.Pair;
import io.loadctl.proto.v1.ExperimentFigure;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.threshold.Measure;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.apache.commons.math3.stat.StatUtils;

/** One figure over the rounds of an experiment. */
final class PairedFigure {
  private final ComparedFigure figure;
  private final List<Pair> pairs;

  /** Those in which both runs have the figure. */
  private final List<Pair> measured;

  PairedFigure(ComparedFigure figure, List<Pair> pairs) {
    this.figure = figure;
    this.pairs = pairs;
    measured = pairs.stream().filter(pair -> isIn(pair.a()) && isIn(pair.b())).toList();
  }

  boolean isMeasured() {
    return pairs.stream().anyMatch(pair -> isIn(pair.a()) || isIn(pair.b()));
  }

  boolean hasVaried() {
    return !Arrays.equals(values(Pair::a), values(Pair::b));
  }

  ExperimentFigure judge(double errorRate, double tolerancePercent) {
    ExperimentFigure.Builder result =
        ExperimentFigure.newBuilder().setName(figure.word()).setUnit(figure.unit());
    if (measured.isEmpty()) {
      return result
          .setJudgement(Judgement.INCONCLUSIVE.word())
          .setReason("no round measured it on both sides")
          .build();
    }
    PairedChange change = new PairedChange(values(Pair::a), values(Pair::b), errorRate);
    result.setA(change.a()).setB(change.b());
    change.percent().ifPresent(result::setChangePercent);
    if (change.lowPercent().isPresent() && change.highPercent().isPresent()) {
      result
          .addIntervalPercent(change.lowPercent().getAsDouble())
          .addIntervalPercent(change.highPercent().getAsDouble());
    }
    boolean isLatency = figure.unit().equals("ms");
    double resolution = isLatency ? resolutionMillis() : 0;
    double widened = Math.max(tolerancePercent, isLatency ? 100 * resolution / change.a() : 0);
    if (widened > tolerancePercent) {
      result.setTolerancePercent(widened);
    }
    Judgement judgement = change.judge(figure.better(), widened);
    result.setJudgement(judgement.word());
    if (judgement == Judgement.INCONCLUSIVE) {
      change.roundsNeeded(widened).ifPresent(result::setRoundsNeeded);
    } else if (judgement == Judgement.SAME) {
      if (change.judge(figure.better(), tolerancePercent) != Judgement.SAME) {
        result.setReason(LatencyDoubts.unresolved(resolution));
      }
    } else if (isLatency) {
      reconsiderLatency(result, tolerancePercent);
    }
    if (figure.name().equals("rate")) {
      reconsiderRate(result, tolerancePercent);
    } else if (figure.cost() != null) {
      noteOnCost(result);
    }
    if (measured.size() < pairs.size()) {
      // The runs that could not measure it may be the bad ones.
      result.setReason(
          "only %d of %d rounds measured it on both sides"
              .formatted(measured.size(), pairs.size()));
      if (judgement != Judgement.WORSE) {
        result.setJudgement(Judgement.INCONCLUSIVE.word());
      }
    }
    return result.build();
  }

  private double resolutionMillis() {
    return StatUtils.percentile(
        measured.stream()
            .mapToDouble(pair -> LatencyDoubts.resolutionMillis(figure.name(), pair.a(), pair.b()))
            .toArray(),
        50);
  }

  /** A difference that loadctl's own delays explain in most rounds is not the target's. */
  private void reconsiderLatency(ExperimentFigure.Builder result, double tolerancePercent) {
    List<String> causes =
        measured.stream()
            .map(
                pair ->
                    LatencyDoubts.ownCause(
                        figure.name(),
                        result.getA(),
                        result.getB(),
                        pair.a(),
                        pair.b(),
                        tolerancePercent))
            .flatMap(Optional::stream)
            .toList();
    if (2 * causes.size() > measured.size()) {
      result.setJudgement(Judgement.INCONCLUSIVE.word()).setReason(causes.get(0));
    }
  }

  /** More rounds do not remove a cause that is in most of them, such as different plans. */
  private void reconsiderRate(ExperimentFigure.Builder result, double tolerancePercent) {
    List<MeasureChange> explained =
        measured.stream()
            .map(pair -> figure.change(pair.a(), pair.b(), tolerancePercent))
            .filter(change -> !change.getReason().isEmpty())
            .toList();
    if (2 * explained.size() > measured.size()) {
      MeasureChange first = explained.get(0);
      boolean agree =
          explained.stream().allMatch(change -> change.getJudgement().equals(first.getJudgement()));
      result
          .setJudgement(agree ? first.getJudgement() : Judgement.INCONCLUSIVE.word())
          .setReason(first.getReason())
          .clearRoundsNeeded();
    }
  }

  private void noteOnCost(ExperimentFigure.Builder result) {
    long unsettled =
        measured.stream()
            .filter(pair -> CostDoubts.isUnsettled(pair.a()) || CostDoubts.isUnsettled(pair.b()))
            .count();
    if (figure.cost() == Measure.DISK_PER_BYTE && unsettled > 0) {
      result.setReason(
          "the size had not settled in %d of %d rounds".formatted(unsettled, measured.size()));
    } else if (measured.stream().allMatch(pair -> OtherCauses.plansDiffer(pair.a(), pair.b()))) {
      result.setReason("at different planned rates");
    }
  }

  private boolean isIn(RunReport run) {
    return figure.read().apply(run).isPresent();
  }

  private double[] values(Function<Pair, RunReport> side) {
    return measured.stream()
        .map(side)
        .mapToDouble(run -> figure.read().apply(run).orElseThrow())
        // A latency of 0 was less than the microsecond in which it is measured, and has no
        // logarithm.
        .map(value -> figure.unit().equals("ms") ? Math.max(value, 0.001) : value)
        .toArray();
  }
}
