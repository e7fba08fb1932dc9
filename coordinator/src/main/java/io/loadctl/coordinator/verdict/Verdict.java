package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.threshold.Comparison;
import io.loadctl.traffic.threshold.Threshold;
import io.loadctl.traffic.threshold.Thresholds;
import java.math.BigDecimal;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;

/** Judges reports by the thresholds of their own spec. */
public final class Verdict {
  private static final double DEFAULT_BURST_S = 1;
  // However shallow the bucket, the last write and the close take a moment.
  private static final double LEAST_GRACE_S = 0.25;

  private Verdict() {}

  /** One result for each rule, defaults first. */
  public static List<ThresholdResult> judge(RunReport report) {
    return Thresholds.of(report.getSpec()).stream().map(rule -> judge(rule, report)).toList();
  }

  /**
   * The first rule that a running run has broken for good, whatever happens from here on.
   *
   * @param plannedInAll the messages of the whole plan; empty where it has no end
   */
  public static Optional<ThresholdResult> hopeless(RunReport snapshot, OptionalLong plannedInAll) {
    return Thresholds.of(snapshot.getSpec()).stream()
        .filter(rule -> BestCase.misses(rule, snapshot, plannedInAll))
        .findFirst()
        .map(rule -> judge(rule, snapshot).toBuilder().setPassed(false).build());
  }

  private static ThresholdResult judge(Threshold rule, RunReport report) {
    double burstS = report.getSpec().hasBurstS() ? report.getSpec().getBurstS() : DEFAULT_BURST_S;
    double graceS = Math.max(burstS, LEAST_GRACE_S);
    MeasuredValue reading =
        rule.everyAgent()
            ? worstAgent(rule, report, graceS)
            : MeasuredValue.of(rule, MeasuredFigures.run(report), graceS);
    ThresholdResult.Builder result =
        ThresholdResult.newBuilder().setRule(rule.rule()).setDetail(reading.detail());
    if (reading.value() != null) {
      result.setValue(reading.value().doubleValue()).setPassed(rule.isMetBy(reading.value()));
    }
    return result.build();
  }

  private static MeasuredValue worstAgent(Threshold rule, RunReport report, double graceS) {
    MeasuredValue worst = MeasuredValue.none("no agent held any of the plan");
    BigDecimal worstExcess = null;
    for (MeasuredFigures agent : MeasuredFigures.agents(report)) {
      MeasuredValue reading = MeasuredValue.of(rule, agent, graceS);
      MeasuredValue named =
          new MeasuredValue(reading.value(), reading.detail() + " on " + agent.agent());
      if (reading.value() == null) {
        return named;
      }
      BigDecimal over = reading.value().subtract(rule.limit());
      BigDecimal excess =
          rule.comparison() == Comparison.EQUAL
              ? over.abs()
              : rule.comparison().isLowerBound() ? over.negate() : over;
      if (worstExcess == null || excess.compareTo(worstExcess) > 0) {
        worst = named;
        worstExcess = excess;
      }
    }
    return worst;
  }
}
