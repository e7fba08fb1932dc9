package io.loadctl.coordinator.report;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;

/**
 * Says in one sentence how a run went. The sentence gets forwarded without its report, so it names
 * every kind of trouble, worst first, whether or not a threshold covers it.
 */
public final class Wording {
  private static final int MOST_RULES = 3;

  /** Missing one of these rules says no more than the trouble's own clause. */
  private static final Pattern NO_TROUBLE_ALLOWED =
      Pattern.compile("(loss|failed|skipped|unknown|duplicates|corrupt|forbidden|unmatched)==0");

  private Wording() {}

  /** The verdict of a finished report that has its thresholds. */
  public static String verdict(RunReport report) {
    List<String> troubles = troubles(report);
    if (RunState.of(report) != RunState.COMPLETED) {
      troubles.add(0, report.getVerdict());
      return String.join("; ", troubles);
    }
    String all = String.join("; ", troubles);
    if (!troubles.isEmpty()) {
      boolean within = report.getThresholdsCount() > 0 && missedRules(report).isEmpty();
      return within ? "within its thresholds, but " + all : all;
    }
    if (!SendingWording.isPaced(report)) {
      String limiter = report.getLimitedBy().equals("target") ? "the target" : "the generator";
      return "sent as fast as " + limiter + " allowed";
    }
    return report.getDelivery().hasLost()
        ? "every message was sent as planned, and all arrived"
        : "every message was sent as planned";
  }

  /** The verdict of a finished report in which a later check has found one more trouble. */
  public static String verdictWith(RunReport report, String trouble) {
    if (RunState.of(report) != RunState.COMPLETED) {
      return report.getVerdict() + "; " + trouble;
    }
    List<String> troubles = troubles(report);
    troubles.add(report.getPassed() ? 0 : troubles.size(), trouble);
    return String.join("; ", troubles);
  }

  private static List<String> troubles(RunReport report) {
    List<String> troubles = new ArrayList<>();
    if (report.getLedgerMismatchesCount() > 0) {
      troubles.add("loadctl's own counts are wrong: " + report.getLedgerMismatches(0));
    }
    long sent = report.getTotals().getSent();
    if (report.hasDelivery()) {
      troubles.addAll(DeliveryWording.grave(report.getDelivery(), sent));
    }
    List<String> sending = SendingWording.troubles(report);
    troubles.addAll(sending);
    // The reason for which a run was stopped or failed matters more than the rules that it missed.
    if (RunState.of(report) == RunState.COMPLETED) {
      List<String> rules =
          missedRules(report).stream()
              .filter(result -> !isTold(result, !sending.isEmpty()))
              .map(result -> "missed " + result.getRule() + ": " + result.getDetail())
              .toList();
      troubles.addAll(rules.subList(0, Math.min(rules.size(), MOST_RULES)));
      if (rules.size() > MOST_RULES) {
        troubles.add("missed " + Phrases.count(rules.size() - MOST_RULES, "more rule"));
      }
    }
    troubles.addAll(DeliveryWording.slight(report.getDelivery(), sent));
    return troubles;
  }

  private static List<ThresholdResult> missedRules(RunReport report) {
    return report.getThresholdsList().stream().filter(result -> !result.getPassed()).toList();
  }

  private static boolean isTold(ThresholdResult missed, boolean fellShort) {
    String rule = missed.getRule();
    return missed.hasValue()
        && (NO_TROUBLE_ALLOWED.matcher(rule).matches() || (fellShort && rule.equals("rate>=99%")));
  }
}
