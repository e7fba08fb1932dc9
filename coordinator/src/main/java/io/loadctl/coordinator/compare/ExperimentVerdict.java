package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.ExperimentFigure;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.proto.v1.ExperimentRun;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import org.apache.commons.math3.distribution.BinomialDistribution;

/** Sums an experiment up. A side B that failed a run is never the same or better. */
final class ExperimentVerdict {
  /** For failures. The intervals have the other half of the 5% of false "worse". */
  private static final double ERROR_RATE = 0.025;

  private ExperimentVerdict() {}

  /** Sets the judgements and the verdict from the runs and the figures. */
  static ExperimentReport conclude(ExperimentReport.Builder report) {
    Judgement failures = judgeFailures(report);
    String worse = figures(report, Judgement.WORSE);
    String better = figures(report, Judgement.BETTER);
    String open = figures(report, Judgement.INCONCLUSIVE);
    Judgement judgement;
    if (failures == Judgement.WORSE || !worse.isEmpty()) {
      judgement = Judgement.WORSE;
    } else if (failures == Judgement.INCONCLUSIVE || !open.isEmpty() || report.getRounds() == 0) {
      judgement = Judgement.INCONCLUSIVE;
    } else {
      judgement = better.isEmpty() ? Judgement.SAME : Judgement.BETTER;
    }

    List<String> parts = new ArrayList<>();
    if (judgement == Judgement.SAME) {
      boolean widened =
          report.getFiguresList().stream()
              .anyMatch(figure -> figure.hasTolerancePercent() && !figure.getReason().isEmpty());
      parts.add(
          "B is the same as A, within "
              + Comparisons.figure(report.getTolerancePercent(), "%")
              + (widened ? " or what can be resolved" : ""));
    }
    if (!worse.isEmpty()) {
      parts.add("B is worse than A in " + worse);
    }
    if (!better.isEmpty()) {
      parts.add((parts.isEmpty() ? "B is better than A in " : "better in ") + better);
    }
    if (!open.isEmpty()) {
      parts.add((parts.isEmpty() ? "B against A is " : "") + "inconclusive in " + open);
    }
    for (Side side : List.of(Side.B, Side.A)) {
      int failed = failedRounds(report, side).size();
      if (failed > 0) {
        parts.add(
            "%s failed in %d of %d runs".formatted(side, failed, finished(report, side).size()));
      }
    }
    if (report.getRounds() < report.getPlannedRounds()) {
      parts.add(
          "only %d of %d rounds count".formatted(report.getRounds(), report.getPlannedRounds()));
    }
    if (report.hasEndedEarly()) {
      parts.add(report.getEndedEarly());
    }
    return report
        .setJudgement(judgement.word())
        .setFailuresJudgement(failures.word())
        .setVerdict(String.join("; ", parts))
        .build();
  }

  /** A sign test on the rounds in which only one side failed. */
  private static Judgement judgeFailures(ExperimentReport.Builder report) {
    Set<Integer> a = failedRounds(report, Side.A);
    Set<Integer> b = failedRounds(report, Side.B);
    int onlyA = (int) a.stream().filter(round -> !b.contains(round)).count();
    int onlyB = (int) b.stream().filter(round -> !a.contains(round)).count();
    double byChance =
        new BinomialDistribution(null, onlyA + onlyB, 0.5).cumulativeProbability(onlyA);
    if (byChance <= ERROR_RATE || onlyB == report.getPlannedRounds()) {
      return Judgement.WORSE;
    }
    boolean leftOut =
        finished(report, Side.A).stream()
            .anyMatch(run -> RunState.of(run.getState()) == RunState.FAILED);
    return b.isEmpty() && !leftOut ? Judgement.SAME : Judgement.INCONCLUSIVE;
  }

  private static Set<Integer> failedRounds(ExperimentReport.Builder report, Side side) {
    return finished(report, side).stream()
        .filter(run -> !run.getPassed() && !run.getUnjudged())
        .map(ExperimentRun::getRound)
        .collect(Collectors.toSet());
  }

  /** A run that someone stopped says nothing about its side. */
  private static List<ExperimentRun> finished(ExperimentReport.Builder report, Side side) {
    return report.getRunsList().stream()
        .filter(run -> run.getRound() != Experiment.WARM_UP && run.getSide().equals(side.name()))
        .filter(run -> RunState.of(run.getState()) != RunState.STOPPED)
        .toList();
  }

  private static String figures(ExperimentReport.Builder report, Judgement judgement) {
    return ComparisonVerdict.inWords(
        report.getFiguresList().stream()
            .filter(figure -> figure.getJudgement().equals(judgement.word()))
            .map(ExperimentFigure::getName)
            .toList());
  }
}
