package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.Comparisons.figure;

import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.profile.Rate;
import java.util.OptionalDouble;

/** Takes a judgement back where something other than the target explains the difference. */
final class OtherCauses {
  /** Planned rates that are closer than this are the same plan. */
  private static final double SAME_PLAN = 0.01;

  private OtherCauses() {}

  static void reconsider(MeasureChange.Builder change, RunReport a, RunReport b, double tolerance) {
    if (change.getMeasure().equals("rate")) {
      rate(change, a, b, tolerance);
    } else if (change.getUnit().equals("ms") && !Judgement.SAME.isOf(change)) {
      LatencyDoubts.reconsider(change, a, b, tolerance);
    }
  }

  /**
   * Of runs that planned different rates, only the share of the plan that was met can be judged.
   */
  private static void rate(
      MeasureChange.Builder change, RunReport a, RunReport b, double tolerance) {
    OptionalDouble planA = plannedRate(a);
    OptionalDouble planB = plannedRate(b);
    if (planA.isPresent() != planB.isPresent()) {
      set(change, Judgement.INCONCLUSIVE, "only one of them had a planned rate");
    } else if (plansDiffer(a, b)) {
      double metA = change.getA() / planA.getAsDouble();
      double metB = change.getB() / planB.getAsDouble();
      set(
          change,
          metB < metA * (1 - tolerance / 100) ? Judgement.WORSE : Judgement.SAME,
          "they planned %s and %s, and met %s and %s of that"
              .formatted(
                  figure(planA.getAsDouble(), "/s"),
                  figure(planB.getAsDouble(), "/s"),
                  figure(100 * metA, "%"),
                  figure(100 * metB, "%")));
    }
    RunReport slower = Judgement.WORSE.isOf(change) ? b : a;
    boolean differs = Judgement.WORSE.isOf(change) || Judgement.BETTER.isOf(change);
    if (differs && slower.getLimitedBy().equals("generator")) {
      set(change, Judgement.INCONCLUSIVE, "loadctl's own agents held the slower run back");
    }
  }

  static boolean plansDiffer(RunReport a, RunReport b) {
    OptionalDouble planA = plannedRate(a);
    OptionalDouble planB = plannedRate(b);
    return (planA.isPresent() && planB.isPresent())
        ? Math.abs(planB.getAsDouble() / planA.getAsDouble() - 1) > SAME_PLAN
        : planA.isPresent() != planB.isPresent();
  }

  private static OptionalDouble plannedRate(RunReport run) {
    double seconds =
        run.hasPlannedDurationS()
            ? Math.min(run.getPlannedDurationS(), run.getDurationS())
            : run.getDurationS();
    boolean unpaced =
        run.getSpec().getStreamsList().stream()
            .anyMatch(stream -> Rate.isMax(stream.getLoad().getRate()));
    return unpaced || seconds <= 0 || run.getTotals().getPlanned() == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of((double) run.getTotals().getPlanned() / seconds);
  }

  static void set(MeasureChange.Builder change, Judgement judgement, String reason) {
    change.setJudgement(judgement.word()).setReason(reason);
  }
}
