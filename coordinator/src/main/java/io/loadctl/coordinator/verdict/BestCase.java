package io.loadctl.coordinator.verdict;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Threshold;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.EnumSet;
import java.util.OptionalLong;
import java.util.Set;

/**
 * Asks whether a rule would be missed even if the rest of the run went perfectly. Only counts that
 * never shrink are evidence: a snapshot counts as lost only what is long overdue, and a percentile
 * may recover.
 */
final class BestCase {
  private static final Set<Measure> NEVER_SHRINK =
      EnumSet.of(
          Measure.FAILED,
          Measure.SKIPPED,
          Measure.LOSS,
          Measure.UNWANTED,
          Measure.DUPLICATES,
          Measure.REORDERED,
          Measure.CORRUPT,
          Measure.FORBIDDEN,
          Measure.UNMATCHED,
          Measure.NOT_JUDGED,
          Measure.MAX,
          Measure.LAG_MAX,
          Measure.QUERY_MAX,
          Measure.QUERY_FAILED,
          Measure.QUERY_WRONG,
          Measure.MEMORY,
          Measure.SERIES_MAX);

  private BestCase() {}

  static boolean misses(Threshold rule, RunReport snapshot, OptionalLong plannedInAll) {
    boolean ofParts = rule.measure().isObserved() && snapshot.getSpec().getExpectCount() > 0;
    if (rule.isScoped()
        || rule.measure().isSampled()
        || rule.measure().isOfQuery()
        || (ofParts && !rule.everyAgent())) {
      return hasGrownPast(rule, snapshot);
    }
    if (!rule.everyAgent()) {
      return misses(rule, MeasuredFigures.run(snapshot), plannedInAll);
    }
    // Quota moves, so all that the plan still holds might go to any one agent.
    long dealt = snapshot.getTotals().getPlanned();
    return MeasuredFigures.agents(snapshot).stream()
        .anyMatch(
            agent ->
                misses(
                    rule,
                    agent,
                    plannedInAll.stream()
                        .map(all -> agent.totals().getPlanned() + Math.max(0, all - dealt))
                        .findAny()));
  }

  /** The plan's total for a scope is not known, so a percentage of it is no evidence. */
  private static boolean hasGrownPast(Threshold rule, RunReport snapshot) {
    BigDecimal soFar = Verdict.measure(rule, snapshot, 0).value();
    return NEVER_SHRINK.contains(rule.measure())
        && soFar != null
        && !rule.comparison().isLowerBound()
        && !(rule.percent() && rule.limit().signum() > 0)
        && isOver(rule, soFar);
  }

  private static boolean misses(
      Threshold rule, MeasuredFigures subject, OptionalLong plannedInAll) {
    Totals totals = subject.totals();
    return switch (rule.measure()) {
      case RATE -> rule.percent() && tooFewLeft(rule, totals, plannedInAll);
      case SENT -> tooFewLeft(rule, totals, plannedInAll);
      default -> {
        BigDecimal soFar = MeasuredValue.of(rule, subject, 0).value();
        if (!NEVER_SHRINK.contains(rule.measure())
            || soFar == null
            || rule.comparison().isLowerBound()) {
          yield false;
        }
        long base = rule.measure().isObserved() ? totals.getSent() : totals.getPlanned();
        yield (rule.percent() && rule.limit().signum() > 0)
            ? plannedInAll.isPresent() && isOver(rule, share(soFar, base, plannedInAll.getAsLong()))
            : isOver(rule, soFar);
      }
    };
  }

  private static boolean tooFewLeft(Threshold rule, Totals totals, OptionalLong plannedInAll) {
    if (plannedInAll.isEmpty() || plannedInAll.getAsLong() == 0) {
      return false;
    }
    long all = plannedInAll.getAsLong();
    BigDecimal best = BigDecimal.valueOf(all - totals.getFailed() - totals.getSkipped());
    BigDecimal value = rule.percent() ? share(best, 100, all) : best;
    return !rule.isMetBy(value)
        && (rule.comparison().isLowerBound() || value.compareTo(rule.limit()) < 0);
  }

  private static boolean isOver(Threshold rule, BigDecimal value) {
    return !rule.isMetBy(value) && value.compareTo(rule.limit()) >= 0;
  }

  private static BigDecimal share(BigDecimal value, long part, long whole) {
    return value
        .multiply(BigDecimal.valueOf(part))
        .divide(BigDecimal.valueOf(Math.max(1, whole)), MathContext.DECIMAL64);
  }
}
