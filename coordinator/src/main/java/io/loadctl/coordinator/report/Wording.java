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
  /** Follows the rule for which {@code --abort-on-fail} stopped a run. */
  private static final String BEYOND_HOPE = " can no longer be met";

  private static final int MOST_RULES = 3;

  /** Missing one of these rules says no more than the trouble's own clause. */
  private static final Pattern ZERO_TOLERANCE =
      Pattern.compile(
          "(loss|failed|skipped|unknown|unaccounted|unwanted|duplicates|corrupt|forbidden|unmatched|query\\..*)==0|silence==0s");

  private static final Pattern ON_LATENCY = Pattern.compile("(pipeline\\.)?(p\\d+|max)\\s*<");

  private Wording() {}

  /** The verdict of a finished report that has its thresholds. */
  public static String verdict(RunReport report) {
    List<String> clauses = problems(report);
    if (RunState.of(report) != RunState.COMPLETED) {
      clauses.add(0, report.getVerdict());
    } else if (clauses.isEmpty()) {
      clauses.add(success(report));
    } else if (report.getThresholdsCount() > 0 && missedRules(report).isEmpty()) {
      clauses.set(0, "within its thresholds, but " + clauses.get(0));
    }
    clauses.addAll(remarks(report));
    return String.join("; ", clauses);
  }

  /** Why {@code --abort-on-fail} stops a run. */
  public static String stoppedFor(ThresholdResult hopeless) {
    return "stopped early: " + hopeless.getRule() + BEYOND_HOPE + " (" + hopeless.getDetail() + ")";
  }

  private static String success(RunReport report) {
    String limiter = report.getLimitedBy().equals("target") ? "the target" : "the generator";
    String messages =
        report.getTotals().getMalformedCount() > 0 ? "every good message" : "every message";
    boolean allArrived =
        report.getDelivery().hasLost()
            && DeliveryWording.wholePlaces(report.getDelivery()).isEmpty();
    return (SendingWording.isPaced(report)
            ? messages + " was sent as planned"
            : "sent as fast as " + limiter + " allowed")
        + (allArrived ? ", and all arrived" : "");
  }

  /** The verdict of a finished report in which a later check has found one more trouble. */
  public static String verdictWith(RunReport report, String problem) {
    if (RunState.of(report) != RunState.COMPLETED) {
      return report.getVerdict() + "; " + problem;
    }
    List<String> problems = problems(report);
    problems.add(report.getPassed() ? 0 : problems.size(), problem);
    problems.addAll(remarks(report));
    return String.join("; ", problems);
  }

  /** What is no trouble, but limits what the run proves. */
  private static List<String> remarks(RunReport report) {
    List<String> remarks = new ArrayList<>();
    DeliveryWording.wholePlaces(report.getDelivery()).ifPresent(remarks::add);
    MalformedWording.remark(report).ifPresent(remarks::add);
    remarks.addAll(DeliveryWording.remarks(GoodMessages.of(report)));
    List<String> open =
        report.getThresholdsList().stream()
            .filter(ThresholdResult::getInconclusive)
            .map(ThresholdResult::getRule)
            .toList();
    if (!open.isEmpty()) {
      remarks.add("inconclusive: " + String.join(", ", open));
    }
    if (report.getDelivery().hasObserverDelayMs()
        && missedRules(report).stream()
            .anyMatch(rule -> ON_LATENCY.matcher(rule.getRule()).lookingAt())) {
      remarks.add(
          "up to "
              + Phrases.seconds(report.getDelivery().getObserverDelayMs().getP99() / 1e3)
              + " of the latency's p99 is the backlog of loadctl's own observer");
    }
    return remarks;
  }

  private static List<String> problems(RunReport whole) {
    RunReport report = GoodMessages.of(whole);
    List<String> problems = new ArrayList<>();

    long sent = report.getTotals().getSent();
    if (report.hasDelivery()) {
      problems.addAll(DeliveryWording.grave(report.getDelivery(), sent));
    }
    List<String> sending = SendingWording.problems(report);
    problems.addAll(sending);
    problems.addAll(QueryWording.problems(report));
    // The reason for which a run failed matters more than the rules that it missed.
    if (RunState.of(report) != RunState.FAILED) {
      List<String> rules =
          missedRules(report).stream()
              .filter(result -> !isAlreadyStated(result, !sending.isEmpty()))
              .filter(result -> !report.getVerdict().contains(result.getRule() + BEYOND_HOPE))
              .map(result -> "missed " + result.getRule() + ": " + result.getDetail())
              .toList();
      problems.addAll(rules.subList(0, Math.min(rules.size(), MOST_RULES)));
      if (rules.size() > MOST_RULES) {
        problems.add("missed " + Phrases.count(rules.size() - MOST_RULES, "more rule"));
      }
    }
    problems.addAll(DeliveryWording.slight(report.getDelivery()));
    return problems;
  }

  private static List<ThresholdResult> missedRules(RunReport report) {
    return report.getThresholdsList().stream().filter(result -> !result.getPassed()).toList();
  }

  private static boolean isAlreadyStated(ThresholdResult missed, boolean fellShort) {
    String rule = missed.getRule();
    // Which stream fell short is news.
    boolean ofWholeRun = !missed.getDetail().contains(" in stream ");
    return missed.hasValue()
        && (ZERO_TOLERANCE.matcher(rule).matches()
            || (fellShort && ofWholeRun && rule.equals("rate>=99%")));
  }
}
