package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.compare.Experiment.Pair;
import io.loadctl.proto.v1.ExperimentFigure;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.threshold.Measure;
import java.util.Arrays;
import java.util.List;
import java.util.function.Function;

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
    Judgement judgement = change.judge(figure.better(), tolerancePercent);
    result.setJudgement(judgement.word());
    if (judgement == Judgement.INCONCLUSIVE) {
      change.roundsNeeded(tolerancePercent).ifPresent(result::setRoundsNeeded);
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
        .toArray();
  }
}
