package io.loadctl.coordinator.verdict;

import static java.util.stream.Collectors.joining;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.threshold.Scope;
import io.loadctl.traffic.threshold.Threshold;
import io.loadctl.traffic.threshold.Thresholds;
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

  /** Whether a run that was started and has its thresholds' results has passed. */
  public static boolean passes(RunReportOrBuilder report) {
    return RunState.of(report.getState()) != RunState.FAILED
        && !wasStoppedEarly(report)
        && report.getThresholdsList().stream().allMatch(ThresholdResult::getPassed);
  }

  /** A run that has no end can only be stopped, so that is not early. */
  public static boolean wasStoppedEarly(RunReportOrBuilder report) {
    return RunState.of(report.getState()) == RunState.STOPPED
        && report.getSpec().getStreamsList().stream().noneMatch(s -> s.getLoad().getForever());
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
    MeasuredValue reading = measure(rule, report, graceS);
    ThresholdResult.Builder result =
        ThresholdResult.newBuilder().setRule(rule.rule()).setDetail(reading.detail());
    if (reading.value() != null) {
      result.setValue(reading.value().doubleValue()).setPassed(rule.isMetBy(reading.value()));
    }
    return result.build();
  }

  static MeasuredValue measure(Threshold rule, RunReport report, double graceS) {
    if (rule.measure().isSampled()) {
      return SeriesFigures.measure(rule, report);
    }
    if (rule.everyAgent()) {
      return MeasuredValue.worst(
          rule,
          MeasuredFigures.agents(report).stream()
              .map(
                  agent -> MeasuredValue.of(rule, agent, graceS).followedBy(" on " + agent.agent()))
              .toList(),
          "no agent held any of the plan");
    }
    if (!rule.isScoped()) {
      return MeasuredValue.of(rule, MeasuredFigures.run(report), graceS);
    }
    if (rule.measure().isObserved() && report.getDelivery().getObserversCount() > 0) {
      return MeasuredValue.worst(
          rule,
          report.getDelivery().getObserversList().stream()
              .map(
                  seen ->
                      measure(rule, report.toBuilder().setDelivery(seen).build(), graceS)
                          .followedBy(" at " + seen.getObserver()))
              .toList(),
          MeasuredValue.UNSEEN);
    }
    String outside = rule.except().stream().map(Scope::toString).collect(joining(" and "));
    return ScopedFigures.measure(rule, report, graceS)
        .followedBy(outside.isEmpty() ? "" : " outside " + outside);
  }
}
