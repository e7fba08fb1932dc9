package io.loadctl.coordinator.verdict;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.threshold.Comparison;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Threshold;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.function.ToDoubleFunction;
import org.jspecify.annotations.Nullable;

/** A threshold's value for one subject, in the rule's unit, or why there is none. */
record MeasuredValue(@Nullable BigDecimal value, String detail) {
  private static final BigDecimal HUNDRED = BigDecimal.valueOf(100);
  static final String UNSEEN = "no observer could tell";
  static final MeasuredValue NOT_FOR_THIS_PLACE = none("no place is to get these messages");

  /** {@code burstS} is how long after its end a run may catch up without being late. */
  static MeasuredValue of(Threshold rule, MeasuredFigures subject, double burstS) {
    Totals totals = subject.totals();
    Delivery seen = subject.delivery();
    Percentiles latency = seen.hasLatencyMs() ? seen.getLatencyMs() : null;
    Percentiles lag = totals.getSent() > 0 ? subject.lag() : null;
    long planned = totals.getPlanned();
    long sent = totals.getSent();
    return switch (rule.measure()) {
      case RATE ->
          rule.percent()
              ? achieved(subject, burstS)
              : measured(BigDecimal.valueOf(totals.getRate()), "/s");
      case PLANNED -> count(rule, planned, planned);
      case SENT -> count(rule, sent, planned);
      case FAILED -> count(rule, totals.getFailed(), planned);
      case SKIPPED -> count(rule, totals.getSkipped(), planned);
      case UNKNOWN -> unlessAtLeast(rule, totals, count(rule, totals.getUnknown(), planned));
      case UNACCOUNTED ->
          unlessAtLeast(
              rule, totals, observed(rule, seen.hasUnaccounted(), seen.getUnaccounted(), planned));
      case RECEIVED -> arrivals(rule, seen.hasReceived(), seen.getReceived(), subject);
      case LOSS -> arrivals(rule, seen.hasLost(), seen.getLost(), subject);
      case UNWANTED -> arrivals(rule, seen.hasUnwanted(), seen.getUnwanted(), subject);
      case DUPLICATES -> arrivals(rule, seen.hasDuplicates(), seen.getDuplicates(), subject);
      case REORDERED -> arrivals(rule, seen.hasReordered(), seen.getReordered(), subject);
      case CORRUPT -> arrivals(rule, seen.hasCorrupt(), seen.getCorrupt(), subject);
      case FORBIDDEN -> arrivals(rule, seen.hasForbidden(), seen.getForbidden(), subject);
      case UNMATCHED -> arrivals(rule, seen.hasUnmatched(), seen.getUnmatched(), subject);
      case NOT_JUDGED -> arrivals(rule, seen.hasNotJudged(), seen.getNotJudged(), subject);
      case BACKLOG -> arrivals(rule, seen.hasPeakBacklog(), seen.getPeakBacklog(), subject);
      case SILENCE -> seen.hasSilenceS() ? seconds(seen.getSilenceS()) : none(UNSEEN);
      case CATCH_UP ->
          seen.hasCatchUpS()
              ? seconds(seen.getCatchUpS())
              : none(seen.hasSilenceS() ? "messages did not begin to arrive again" : UNSEEN);
      case CPU,
          CPU_PER_MILLION,
          DISK_PER_BYTE,
          MEMORY,
          SERIES_MAX,
          QUERY_P50,
          QUERY_P90,
          QUERY_P99,
          QUERY_P999,
          QUERY_MAX,
          QUERY_FAILED,
          QUERY_WRONG ->
          none("it is known only for the whole run");
      case P50 -> time(rule, latency, Percentiles::getP50);
      case P90 -> time(rule, latency, Percentiles::getP90);
      case P99 -> time(rule, latency, Percentiles::getP99);
      case P999 -> time(rule, latency, Percentiles::getP999);
      case MAX -> time(rule, latency, Percentiles::getMax);
      case LAG_P50 -> time(rule, lag, Percentiles::getP50);
      case LAG_P90 -> time(rule, lag, Percentiles::getP90);
      case LAG_P99 -> time(rule, lag, Percentiles::getP99);
      case LAG_P999 -> time(rule, lag, Percentiles::getP999);
      case LAG_MAX -> time(rule, lag, Percentiles::getMax);
    };
  }

  /** A lower bound can show that a limit is exceeded, and never that it is kept. */
  private static MeasuredValue unlessAtLeast(Threshold rule, Totals totals, MeasuredValue least) {
    BigDecimal value = least.value();
    return totals.getAtLeast()
            && value != null
            && !rule.comparison().isLowerBound()
            && rule.isMetBy(value)
        ? none("it is not known what lost agents sent")
        : least;
  }

  static MeasuredValue none(String why) {
    return new MeasuredValue(null, "not measured: " + why);
  }

  /** The value that is furthest from meeting the rule, or one that was not measured. */
  static MeasuredValue worst(Threshold rule, List<MeasuredValue> values, String whyNone) {
    MeasuredValue worst = none(whyNone);
    BigDecimal worstExcess = null;
    for (MeasuredValue each : values) {
      if (each.value() == null) {
        return each;
      }
      BigDecimal over = each.value().subtract(rule.limit());
      BigDecimal excess =
          rule.comparison() == Comparison.EQUAL
              ? over.abs()
              : rule.comparison().isLowerBound() ? over.negate() : over;
      if (worstExcess == null || excess.compareTo(worstExcess) > 0) {
        worst = each;
        worstExcess = excess;
      }
    }
    return worst;
  }

  boolean meets(Threshold rule) {
    return value != null && rule.isMetBy(value);
  }

  MeasuredValue followedBy(String remark) {
    return new MeasuredValue(value, detail + remark);
  }

  /** Every rule on a time has its limit in milliseconds. */
  private static MeasuredValue seconds(double seconds) {
    BigDecimal value = BigDecimal.valueOf(seconds);
    return new MeasuredValue(value.movePointRight(3), shown(value) + " s");
  }

  /** All of a 10 s plan sent in 21 s, with a 1 s bucket, is 50%. */
  private static MeasuredValue achieved(MeasuredFigures subject, double burstS) {
    if (subject.totals().getPlanned() == 0) {
      return none("nothing was planned");
    }
    BigDecimal percent = percent(subject.totals().getSent(), subject.totals().getPlanned());
    double tookS = subject.tookS() - burstS;
    if (subject.plannedS() <= 0 || tookS <= subject.plannedS()) {
      return new MeasuredValue(percent, shown(percent) + "%");
    }
    BigDecimal inTime = percent.multiply(BigDecimal.valueOf(subject.plannedS() / tookS));
    return new MeasuredValue(
        inTime,
        String.format(
            Locale.ROOT,
            "%s%% (a plan of %.1f s took %.1f s)",
            shown(inTime),
            subject.plannedS(),
            subject.tookS()));
  }

  private static MeasuredValue observed(Threshold rule, boolean known, long count, long sent) {
    return known ? count(rule, count, sent) : none(UNSEEN);
  }

  private static MeasuredValue arrivals(
      Threshold rule, boolean known, long count, MeasuredFigures subject) {
    long sent = subject.totals().getSent();
    return known
        ? arrivals(rule, count, sent, PlaceRows.expected(subject.delivery(), sent))
        : none(UNSEEN);
  }

  /**
   * A count at one place. Its percentage is of the messages that the place was to get; of the
   * unwanted and the forbidden, which any message can be, it is of all that were sent.
   */
  static MeasuredValue arrivals(Threshold rule, long count, long sent, long expected) {
    if (rule.measure() == Measure.UNWANTED || rule.measure() == Measure.FORBIDDEN) {
      return count(rule, count, sent);
    }
    // A count of 0 is an answer to "none may be lost", and to no rule that asks for more.
    boolean asksForSome =
        rule.percent() || rule.measure() == Measure.RECEIVED || !rule.scope().isAll();
    return expected == 0 && sent > 0 && asksForSome
        ? NOT_FOR_THIS_PLACE
        : count(rule, count, expected);
  }

  static MeasuredValue count(Threshold rule, long count, long of) {
    if (!rule.percent()) {
      return new MeasuredValue(BigDecimal.valueOf(count), Phrases.count(count));
    }
    return of == 0 ? none("there were no messages") : measured(percent(count, of), "%");
  }

  private static MeasuredValue time(
      Threshold rule, @Nullable Percentiles all, ToDoubleFunction<Percentiles> one) {
    if (all == null) {
      return none(rule.measure().isObserved() ? UNSEEN : "nothing was sent");
    }
    return measured(BigDecimal.valueOf(one.applyAsDouble(all)), " ms");
  }

  static MeasuredValue measured(BigDecimal value, String unit) {
    return new MeasuredValue(value, shown(value) + unit);
  }

  private static BigDecimal percent(long part, long whole) {
    return BigDecimal.valueOf(part)
        .multiply(HUNDRED)
        .divide(BigDecimal.valueOf(whole), MathContext.DECIMAL128);
  }

  /** Cut, not rounded, so that 98.999% does not read as the 99% that it missed. */
  private static String shown(BigDecimal value) {
    BigDecimal cut =
        value.compareTo(BigDecimal.valueOf(1000)) >= 0
            ? value.setScale(0, RoundingMode.DOWN)
            : value.round(new MathContext(4, RoundingMode.DOWN)).stripTrailingZeros();
    return String.format(Locale.ROOT, "%,." + Math.max(0, cut.scale()) + "f", cut);
  }
}
