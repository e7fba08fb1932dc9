package io.loadctl.coordinator.verdict;

import static java.util.stream.Collectors.joining;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.delivery.Drills;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.MessageFilter;
import io.loadctl.traffic.threshold.Threshold;
import io.loadctl.traffic.threshold.Thresholds;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.Set;
import java.util.stream.Stream;

/** Judges reports by the thresholds of their own spec. */
public final class Verdict {
  private static final double DEFAULT_BURST_S = 1;
  // However shallow the bucket, the last write and the close take a moment.
  private static final double LEAST_GRACE_S = 0.25;
  private static final Set<Measure> COUNTS_OF_LOAD =
      Set.of(Measure.RATE, Measure.PLANNED, Measure.SENT);

  private Verdict() {}

  /** One result for each rule, defaults first. */
  public static List<ThresholdResult> judge(RunReport report) {
    return Stream.concat(
            judgeDefaults(Thresholds.defaults(report.getSpec()), report),
            Thresholds.given(report.getSpec()).stream().map(rule -> judge(rule, report)))
        .toList();
  }

  /**
   * A default does not apply where no place of the run has its figure, as a store has no outages,
   * or where every stream or place has a rule of its own.
   */
  private static Stream<ThresholdResult> judgeDefaults(List<Threshold> rules, RunReport report) {
    return rules.stream()
        .filter(
            rule ->
                rule.measure() != Measure.RATE
                    || rule.except().isEmpty()
                    || !report.getStreamsList().stream()
                        .allMatch(
                            stream ->
                                rule.except()
                                    .contains(
                                        new MessageFilter(null, stream.getName(), null, null))))
        .filter(rule -> !rule.measure().isObserved() || PlaceValues.appliesByDefault(rule, report))
        .map(rule -> judge(rule, report));
  }

  /** Whether a run that was started and has its thresholds' results has passed. */
  public static boolean passes(RunReport report) {
    return meetsItsRules(report) && !isUnjudged(report);
  }

  /** Whether such a run missed no rule only because {@code --no-thresholds} dropped it. */
  public static boolean isUnjudged(RunReport report) {
    return meetsItsRules(report)
        && judgeDefaults(Thresholds.dropped(report.getSpec()), report)
            .anyMatch(result -> !result.getPassed());
  }

  private static boolean meetsItsRules(RunReport report) {
    return RunState.of(report.getState()) != RunState.FAILED
        && !wasStoppedEarly(report)
        && report.getThresholdsList().stream().allMatch(ThresholdResult::getPassed);
  }

  /** Why a run that went to its end proves nothing, whatever its figures are. */
  public static Optional<String> invalidity(RunReport report) {
    if (report.getLedgerMismatchesCount() > 0) {
      return Optional.of("loadctl's own counts are wrong: " + report.getLedgerMismatches(0));
    }
    return Drills.firstAfter(report.getSpec(), Durations.ofSeconds(report.getDurationS()))
        .filter(late -> RunState.of(report) == RunState.COMPLETED)
        .map(
            late ->
                "the load ended before the "
                    + late.flag()
                    + " at "
                    + Durations.format(late.time()));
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
        .filter(rule -> BestCase.misses(rule, judgedBy(rule, snapshot), plannedInAll))
        .findFirst()
        .map(rule -> judge(rule, snapshot).toBuilder().setPassed(false).build());
  }

  private static ThresholdResult judge(Threshold rule, RunReport report) {
    double burstS = report.getSpec().hasBurstS() ? report.getSpec().getBurstS() : DEFAULT_BURST_S;
    double graceS = Math.max(burstS, LEAST_GRACE_S);
    MeasuredValue measured = measure(rule, report, graceS);
    ThresholdResult.Builder result =
        ThresholdResult.newBuilder().setRule(rule.rule()).setDetail(measured.detail());
    if (measured.value() != null) {
      result.setValue(measured.value().doubleValue()).setPassed(rule.isMetBy(measured.value()));
    }
    if (rule.measure().isObserved()) {
      result.addAllMissedAt(new PlaceValues(rule, judgedBy(rule, report), graceS).missedAt());
    }
    return result.build();
  }

  /** Rules on the amount of load count every message. All others judge the good ones. */
  private static RunReport judgedBy(Threshold rule, RunReport report) {
    boolean onLoad = !rule.percent() && COUNTS_OF_LOAD.contains(rule.measure());
    return rule.measure().isSampled() || (onLoad && !rule.scope().isByPriority())
        ? report
        : GoodMessages.of(report);
  }

  static MeasuredValue measure(Threshold rule, RunReport all, double graceS) {
    RunReport report = judgedBy(rule, all);
    if (rule.measure().isOfQuery()) {
      return QueryFigures.measure(rule, report);
    }
    if (rule.measure().isSampled()) {
      return SeriesFigures.measure(rule, report);
    }
    if (rule.measure() == Measure.RATE
        && rule.percent()
        && !rule.everyAgent()
        && rule.scope().isAll()
        && report.getStreamsCount() > 1) {
      return ofWorstStream(rule, report, graceS);
    }
    String outside = rule.except().stream().map(MessageFilter::toString).collect(joining(" and "));
    return (rule.measure().isObserved()
            ? new PlaceValues(rule, report, graceS).worst()
            : measureOnce(rule, report, graceS))
        .followedBy(outside.isEmpty() ? "" : " outside " + outside);
  }

  /** For a rule on the senders, or a report whose delivery is that of one place. */
  static MeasuredValue measureOnce(Threshold rule, RunReport report, double graceS) {
    boolean observed = rule.measure().isObserved();
    if (rule.everyAgent()
        && report.getDelivery().hasExpect()
        && report.getDelivery().getExpected() == 0
        && observed) {
      return MeasuredValue.NOT_FOR_THIS_PLACE;
    }
    if (rule.everyAgent()) {
      List<MeasuredFigures> agents =
          observed ? MeasuredFigures.deliveryByAgent(report) : MeasuredFigures.agents(report);
      return MeasuredValue.worst(
          rule,
          agents.stream()
              .map(
                  agent -> MeasuredValue.of(rule, agent, graceS).followedBy(" on " + agent.agent()))
              .toList(),
          "no agent held any of the plan");
    }
    return rule.isScoped()
        ? ScopedFigures.measure(rule, report, graceS)
        : MeasuredValue.of(rule, MeasuredFigures.run(report), graceS);
  }

  /** A large stream must not hide that a small one sent nothing. */
  private static MeasuredValue ofWorstStream(Threshold rule, RunReport report, double graceS) {
    MeasuredFigures run = MeasuredFigures.run(report);
    List<MeasuredValue> streams =
        report.getStreamsList().stream()
            .filter(stream -> stream.getTotals().getPlanned() > 0)
            .filter(
                stream ->
                    rule.except().stream().noneMatch(scope -> scope.hasStream(stream.getName())))
            .map(
                stream ->
                    MeasuredValue.of(rule, run.with(stream.getTotals()), graceS)
                        .followedBy(" in stream " + stream.getName()))
            .toList();
    return MeasuredValue.worst(rule, streams, "nothing was planned");
  }
}
