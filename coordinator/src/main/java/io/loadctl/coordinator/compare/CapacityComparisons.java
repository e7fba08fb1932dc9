package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.compare.ComparedFigure.Better;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.ComparedRun;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Sets the results of two searches for capacity side by side. Only the capacity is judged. */
public final class CapacityComparisons {
  private CapacityComparisons() {}

  public static RunComparison of(CapacityReport a, CapacityReport b, double tolerancePercent) {
    RunComparison.Builder comparison =
        Comparisons.begin(a.getSpec(), b.getSpec(), tolerancePercent)
            .setA(identity(a))
            .setB(identity(b))
            .setSearchA(a)
            .setSearchB(b)
            .addMeasures(capacity(a, b, tolerancePercent));
    // What each costs is shown at the same rate: the highest that both passed.
    a.getStepsList().stream()
        .map(CapacityStep::getRate)
        .filter(rate -> passedAt(a, rate).isPresent() && passedAt(b, rate).isPresent())
        .max(Comparator.naturalOrder())
        .ifPresent(rate -> addFiguresAt(rate, a, b, comparison));
    return ComparisonVerdict.conclude(comparison);
  }

  private static MeasureChange.Builder capacity(
      CapacityReport a, CapacityReport b, double tolerancePercent) {
    MeasureChange.Builder change =
        MeasureChange.newBuilder()
            .setMeasure("capacity")
            .setUnit("/s")
            .setA(a.getCapacity())
            .setB(b.getCapacity());
    ComparedFigure.judge(change, Better.HIGHER, tolerancePercent);
    // "At least 100" against 50 is more, but against 100 or 200 it may be anything.
    boolean openA = !a.getLimitedBy().equals("target") && !Judgement.WORSE.isOf(change);
    boolean openB = !b.getLimitedBy().equals("target") && !Judgement.BETTER.isOf(change);
    if (openA || openB) {
      OtherCauses.set(
          change,
          Judgement.INCONCLUSIVE,
          "the target was not what limited " + (!openB ? "A" : openA ? "either" : "B"));
    }
    return change;
  }

  private static void addFiguresAt(
      double rate, CapacityReport a, CapacityReport b, RunComparison.Builder comparison) {
    RunReport stepA = asRun(passedAt(a, rate).orElseThrow());
    RunReport stepB = asRun(passedAt(b, rate).orElseThrow());
    for (ComparedFigure figure : ComparedFigure.ofSteps(List.of(stepA, stepB))) {
      MeasureChange change = figure.change(stepA, stepB, comparison.getTolerancePercent());
      if (change.hasA() || change.hasB()) {
        comparison.addMeasures(
            change.toBuilder()
                .setMeasure(figure.name() + " at " + Comparisons.figure(rate, "/s"))
                .clearJudgement()
                .clearReason());
      }
    }
  }

  /** Of two steps at one rate, the later is the longer. */
  private static Optional<CapacityStep> passedAt(CapacityReport search, double rate) {
    return search.getStepsList().stream()
        .filter(step -> step.getRate() == rate)
        .reduce((earlier, later) -> later)
        .filter(CapacityStep::getPassed);
  }

  private static RunReport asRun(CapacityStep step) {
    RunReport.Builder run =
        RunReport.newBuilder()
            .addAllWatched(step.getWatchedList())
            .addAllQueries(step.getQueriesList());
    if (step.hasLatencyMs()) {
      run.getDeliveryBuilder().setLatencyMs(step.getLatencyMs());
    }
    return run.build();
  }

  private static ComparedRun identity(CapacityReport search) {
    RunState state = search.getLimitedBy().isEmpty() ? RunState.STOPPED : RunState.COMPLETED;
    boolean passed = state == RunState.COMPLETED && search.getCapacity() > 0;
    return ComparedRun.newBuilder()
        .setName(search.getSpec().getName())
        .setState(state.word())
        .setPassed(passed)
        .setResult(RunState.headline(state.word(), passed, false))
        .setStartedAt(search.getStartedAt())
        .setVerdict(search.getVerdict())
        .build();
  }
}
