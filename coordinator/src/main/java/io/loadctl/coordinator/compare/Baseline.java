package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.Comparisons.figure;

import io.loadctl.coordinator.history.BaselineChoice;
import io.loadctl.coordinator.history.History;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;

/** Turns a regression against an earlier run into missed thresholds. Both calls read the disk. */
public final class Baseline {
  private Baseline() {}

  /** How many of the last passed runs it stands for; 0 if it names one run. */
  private static int runsOf(RunSpec spec) {
    return BaselineChoice.of(spec).map(BaselineChoice::lastPassed).orElse(0);
  }

  /** Refuses, before any load is sent, a baseline that names no finished run. */
  public static void check(RunSpec spec, History history) throws IOException {
    String wanted = spec.getBaseline();
    if (runsOf(spec) > 0) {
      if (spec.getName().isEmpty()) {
        throw new BadInputException(
            "--baseline", wanted + " looks at the passed runs of the same name; add --name");
      }
    } else if (!wanted.isEmpty() && history.find(wanted).isEmpty()) {
      throw new BadInputException(
          "--baseline",
          wanted.startsWith("median:")
              ? "write how many runs the median is of, from 1 to 999, like median:7"
              : "no finished run is called \"" + wanted + "\"; `loadctl runs` lists them");
    }
  }

  /** The results to add to the thresholds of a run that has ended and is not yet in the history. */
  public static List<ThresholdResult> judge(RunReport run, History history) {
    String wanted = run.getSpec().getBaseline();
    if (wanted.isEmpty()) {
      return List.of();
    }
    try {
      boolean last = runsOf(run.getSpec()) > 0;
      List<RunReport> baseline =
          last
              ? lastPassed(run, history, runsOf(run.getSpec()))
              : history.find(wanted).stream().toList();
      if (!baseline.isEmpty()) {
        return judge(run, baseline);
      }
      return last
          ? unjudged(true, "no earlier run of this name has passed, so there is none yet")
          : unjudged(false, "not measured: the run \"" + wanted + "\" is no longer in the history");
    } catch (IOException e) {
      return unjudged(false, "not measured: " + e.getMessage());
    }
  }

  private static List<ThresholdResult> judge(RunReport run, List<RunReport> baseline) {
    RunSpec spec = run.getSpec();
    double tolerance =
        spec.hasTolerancePercent()
            ? spec.getTolerancePercent()
            : Comparisons.DEFAULT_TOLERANCE_PERCENT;
    List<ThresholdResult> results = new ArrayList<>();
    for (ComparedFigure measure : ComparedFigure.ofRuns(baseline)) {
      List<RunReport> ranked =
          baseline.stream()
              .filter(earlier -> measure.read().apply(earlier).isPresent())
              .sorted(Comparator.comparing(earlier -> measure.read().apply(earlier).orElseThrow()))
              .toList();
      if (ranked.isEmpty()) {
        continue;
      }
      RunReport middle = ranked.get(ranked.size() / 2);
      double median =
          (measure.read().apply(middle).orElseThrow()
                  + measure.read().apply(ranked.get((ranked.size() - 1) / 2)).orElseThrow())
              / 2;
      MeasureChange change = measure.change(Optional.of(median), middle, run, tolerance);
      String source =
          ranked.size() == 1 ? middle.getId() : "the median of " + ranked.size() + " runs";

      if (measure.better() != ComparedFigure.Better.NEITHER) {
        String bound =
            measure.better() == ComparedFigure.Better.HIGHER ? ">=baseline-" : "<=baseline+";
        results.add(result(measure.word() + bound + figure(tolerance, "%"), change, source));
      }
    }
    return results;
  }

  private static ThresholdResult result(String rule, MeasureChange change, String source) {
    ThresholdResult.Builder result = ThresholdResult.newBuilder().setRule(rule);
    String before = figure(change.getA(), change.getUnit()) + " in " + source;
    if (!change.hasB()) {
      return result.setDetail("not measured, against " + before).build();
    }
    if (Judgement.INCONCLUSIVE.isOf(change)) {
      result.setInconclusive(true);
    }
    String ratio = Comparisons.change(change);
    String now =
        figure(change.getB(), change.getUnit()) + (ratio.isEmpty() ? "" : " (" + ratio + ")");
    return result
        .setValue(change.getB())
        .setPassed(!Judgement.WORSE.isOf(change))
        .setDetail(
            now
                + ", against "
                + before
                + (Judgement.INCONCLUSIVE.isOf(change) ? "; inconclusive" : "")
                + (change.getReason().isEmpty() ? "" : ": " + change.getReason()))
        .build();
  }

  private static List<RunReport> lastPassed(RunReport run, History history, int most)
      throws IOException {
    return history.list(ListRunsRequest.newBuilder().setName(run.getName()).build()).stream()
        .filter(BaselineChoice::counts)
        .filter(earlier -> !earlier.getId().equals(run.getId()))
        .limit(most)
        .toList();
  }

  private static List<ThresholdResult> unjudged(boolean passed, String why) {
    return List.of(
        ThresholdResult.newBuilder().setRule("baseline").setPassed(passed).setDetail(why).build());
  }
}
