package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.Comparisons.figure;

import io.loadctl.coordinator.history.History;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** Turns a regression against an earlier run into missed thresholds. Both calls read the disk. */
public final class Baseline {
  private static final String LAST_PASSED = "last-passed";

  private Baseline() {}

  /** Refuses, before any load is sent, a baseline that names no finished run. */
  public static void check(RunSpec spec, History history) throws IOException {
    String wanted = spec.getBaseline();
    if (wanted.equals(LAST_PASSED)) {
      if (spec.getName().isEmpty()) {
        throw new BadInputException(
            "--baseline", "last-passed is the last passed run of the same name; add --name");
      }
    } else if (!wanted.isEmpty() && history.find(wanted).isEmpty()) {
      throw new BadInputException(
          "--baseline", "no finished run is called \"" + wanted + "\"; `loadctl runs` lists them");
    }
  }

  /** The results to add to the thresholds of a run that has ended and is not yet in the history. */
  public static List<ThresholdResult> judge(RunReport run, History history) {
    String wanted = run.getSpec().getBaseline();
    if (wanted.isEmpty()) {
      return List.of();
    }
    try {
      boolean last = wanted.equals(LAST_PASSED);
      Optional<RunReport> baseline = last ? lastPassed(run, history) : history.find(wanted);
      if (baseline.isPresent()) {
        return judge(run, baseline.get());
      }
      return last
          ? unjudged(true, "no earlier run of this name has passed, so there is none yet")
          : unjudged(false, "not measured: the run \"" + wanted + "\" is no longer in the history");
    } catch (IOException e) {
      return unjudged(false, "not measured: " + e.getMessage());
    }
  }

  static List<ThresholdResult> judge(RunReport run, RunReport baseline) {
    RunSpec spec = run.getSpec();
    double tolerance =
        spec.hasTolerancePercent()
            ? spec.getTolerancePercent()
            : Comparisons.DEFAULT_TOLERANCE_PERCENT;
    List<ThresholdResult> results = new ArrayList<>();
    for (ComparedFigure measure : ComparedFigure.ALL) {
      MeasureChange change = measure.change(baseline, run, tolerance);
      // A run that looked for its messages and could not tell must not pass for that reason.
      boolean expected = change.hasB() || spec.getVerifyCount() > 0;
      if (measure.better() != ComparedFigure.Better.NEITHER && change.hasA() && expected) {
        String bound =
            measure.better() == ComparedFigure.Better.HIGHER ? ">=baseline-" : "<=baseline+";
        results.add(result(measure.name() + bound + figure(tolerance, "%"), change, baseline));
      }
    }
    return results;
  }

  private static ThresholdResult result(String rule, MeasureChange change, RunReport baseline) {
    ThresholdResult.Builder result = ThresholdResult.newBuilder().setRule(rule);
    String before = figure(change.getA(), change.getUnit()) + " in " + baseline.getId();
    if (!change.hasB()) {
      return result.setDetail("not measured, against " + before).build();
    }
    String ratio = Comparisons.change(change);
    String now =
        figure(change.getB(), change.getUnit()) + (ratio.isEmpty() ? "" : " (" + ratio + ")");
    return result
        .setValue(change.getB())
        .setPassed(!change.getJudgement().equals("worse"))
        .setDetail(now + ", against " + before)
        .build();
  }

  /** A stopped run may pass, but it did not run the whole plan. */
  private static Optional<RunReport> lastPassed(RunReport run, History history) throws IOException {
    return history.list(ListRunsRequest.newBuilder().setName(run.getName()).build()).stream()
        .filter(earlier -> earlier.getPassed() && RunState.of(earlier) == RunState.COMPLETED)
        .filter(earlier -> !earlier.getId().equals(run.getId()))
        .findFirst();
  }

  private static List<ThresholdResult> unjudged(boolean passed, String why) {
    return List.of(
        ThresholdResult.newBuilder().setRule("baseline").setPassed(passed).setDetail(why).build());
  }
}
