package io.loadctl.coordinator.compare;

import io.loadctl.coordinator.compare.ComparedFigure.Better;
import io.loadctl.proto.RunState;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.proto.v1.ExperimentRun;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** The runs of two sides, round by round, and what they say of B against A. */
public final class Experiment {
  public static final int WARM_UP = 0;
  public static final int MOST_ROUNDS = 1000;

  /** The chance that any of an experiment's intervals misses its true change. */
  private static final double ERROR_RATE = 0.05;

  private final ExperimentReport plan;
  private final List<SideRun> runs = new ArrayList<>();

  public enum Side {
    A,
    B
  }

  private record SideRun(int round, Side side, RunReport report) {
    boolean isCompleted() {
      return RunState.of(report) == RunState.COMPLETED;
    }
  }

  /** The two runs of a round that counts. */
  record Pair(int round, RunReport a, RunReport b) {}

  public Experiment(String nameA, String nameB, int rounds, double tolerancePercent) {
    plan =
        ExperimentReport.newBuilder()
            .setFormatVersion(Versions.REPORT_FORMAT)
            .setA(nameA)
            .setB(nameB)
            .setPlannedRounds(rounds)
            .setTolerancePercent(tolerancePercent)
            .build();
  }

  /** AB, BA, AB and so on, so that a slow drift and being first count against both sides alike. */
  public static List<Side> order(int round) {
    return round == WARM_UP || round % 2 == 1 ? List.of(Side.A, Side.B) : List.of(Side.B, Side.A);
  }

  public void add(int round, Side side, RunReport report) {
    // These two grow with a run's length and its fleet, and no figure is read from them.
    runs.add(new SideRun(round, side, report.toBuilder().clearTimeline().clearAgents().build()));
  }

  public boolean isEmpty() {
    return runs.isEmpty();
  }

  /** The result so far, with the reason if there will be no more rounds than these. */
  public ExperimentReport report(Optional<String> endedEarly) {
    List<Pair> pairs =
        IntStream.rangeClosed(1, plan.getPlannedRounds())
            .mapToObj(this::pair)
            .flatMap(Optional::stream)
            .toList();
    ExperimentReport.Builder report = plan.toBuilder().setRounds(pairs.size());
    endedEarly.ifPresent(report::setEndedEarly);
    runs.stream().findFirst().ifPresent(first -> report.setStartedAt(first.report.getStartedAt()));
    report.setDurationS(runs.stream().mapToDouble(run -> run.report.getDurationS()).sum());
    for (SideRun run : runs) {
      report.addRuns(row(run).setCounted(pairs.stream().anyMatch(pair -> pair.round == run.round)));
    }
    pair(WARM_UP)
        .ifPresent(
            first ->
                report.addAllDifferences(
                    Comparisons.differences(settings(first.a), settings(first.b))));

    List<PairedFigure> figures =
        judged(runs.stream().map(SideRun::report).toList())
            .map(figure -> new PairedFigure(figure, pairs))
            .filter(PairedFigure::isMeasured)
            .toList();
    // Bonferroni's rule. A figure that never differed, as loss mostly does, can raise no false
    // alarm.
    long varied = Math.max(1, figures.stream().filter(PairedFigure::hasVaried).count());
    figures.forEach(
        figure ->
            report.addFigures(
                figure.judge(ERROR_RATE / (double) varied, plan.getTolerancePercent())));
    return ExperimentVerdict.conclude(report);
  }

  private static Stream<ComparedFigure> judged(List<RunReport> reports) {
    return ComparedFigure.ofRuns(reports).stream()
        .filter(figure -> figure.better() != Better.NEITHER);
  }

  private Optional<Pair> pair(int round) {
    return completed(round, Side.A)
        .flatMap(a -> completed(round, Side.B).map(b -> new Pair(round, a, b)));
  }

  private Optional<RunReport> completed(int round, Side side) {
    return runs.stream()
        .filter(run -> run.round == round && run.side == side && run.isCompleted())
        .map(SideRun::report)
        .findFirst();
  }

  /** The names of the two sides' runs always differ. */
  private static RunSpec settings(RunReport run) {
    return run.getSpec().toBuilder().clearName().build();
  }

  private static ExperimentRun.Builder row(SideRun run) {
    RunReport report = run.report;
    ExperimentRun.Builder row =
        ExperimentRun.newBuilder()
            .setRound(run.round)
            .setSide(run.side.name())
            .setId(report.getId())
            .setSeed(report.getSpec().getSeed())
            .setState(report.getState())
            .setPassed(report.getPassed())
            .setUnjudged(report.getUnjudged())
            .setVerdict(report.getVerdict());
    if (run.isCompleted()) {
      judged(List.of(report))
          .forEach(
              figure ->
                  figure
                      .read()
                      .apply(report)
                      .ifPresent(value -> row.putFigures(figure.word(), value)));
    }
    return row;
  }
}
