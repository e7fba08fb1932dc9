package io.loadctl.coordinator.report;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.Predicate;

/** Says in one sentence how a run went. */
public final class Wording {
  private Wording() {}

  /** The verdict of a finished report that has its thresholds. */
  public static String verdict(RunReport report) {
    if (RunState.of(report) == RunState.FAILED) {
      return report.getVerdict();
    }
    Optional<String> trouble = shortfall(report).or(() -> loss(report));
    if (RunState.of(report) == RunState.STOPPED) {
      return report.getVerdict() + trouble.map(text -> "; " + text).orElse("");
    }
    Optional<ThresholdResult> missed =
        report.getThresholdsList().stream().filter(result -> !result.getPassed()).findFirst();
    if (missed.isPresent()) {
      String rule = "missed " + missed.get().getRule() + ": " + missed.get().getDetail();
      return trouble.orElse(rule);
    }
    if (!isPaced(report)) {
      return trouble.orElse("sent as fast as " + limiter(report) + " allowed");
    }
    if (trouble.isPresent()) {
      return (report.getThresholdsCount() > 0 ? "within its thresholds, but " : "") + trouble.get();
    }
    return report.getDelivery().hasLost()
        ? "every message was sent as planned, and all arrived"
        : "every message was sent as planned";
  }

  private static Optional<String> shortfall(RunReport report) {
    Totals totals = report.getTotals();
    long unassigned =
        report.getAgentsList().stream()
            .filter(row -> row.getState().equals("unassigned"))
            .mapToLong(AgentRow::getSkipped)
            .sum();
    long skipped = totals.getSkipped() - unassigned;
    long worst =
        Math.max(Math.max(skipped, unassigned), Math.max(totals.getFailed(), totals.getUnknown()));
    boolean late =
        isPaced(report)
            && report.hasPlannedDurationS()
            && report.getDurationS() > report.getPlannedDurationS();
    if (worst == 0) {
      return late ? Optional.of(heldBack(report) + ", so the run ended late") : Optional.empty();
    }
    if (worst == totals.getUnknown()) {
      String lost = names(report, row -> row.getUnknown() > 0);
      return Optional.of(messages(worst) + " held by lost agents cannot be accounted for" + lost);
    }
    if (worst == unassigned) {
      return Optional.of("no agent was there, or had room, to send " + messages(worst));
    }
    String error = report.getErrorsCount() > 0 ? ": " + report.getErrors(0).getText() : "";
    if (worst == totals.getFailed()) {
      return Optional.of(messages(worst) + " failed" + since(report) + error);
    }
    return Optional.of(heldBack(report) + since(report) + error);
  }

  private static String heldBack(RunReport report) {
    return switch (report.getLimitedBy()) {
      case "target" -> "the target held the senders back";
      case "generator" ->
          "the generator"
              + names(report, row -> row.getLimitedBy().equals("generator"))
              + ", not the target, could not keep up";
      default -> "the senders fell behind the plan";
    };
  }

  private static Optional<String> loss(RunReport report) {
    long lost = report.getDelivery().getLost();
    return lost == 0 ? Optional.empty() : Optional.of(messages(lost) + " never arrived");
  }

  private static String limiter(RunReport report) {
    return report.getLimitedBy().equals("target") ? "the target" : "the generator";
  }

  private static boolean isPaced(RunReport report) {
    return report.getSpec().getStreamsList().stream()
        .noneMatch(stream -> stream.getLoad().getRate().strip().equalsIgnoreCase("max"));
  }

  private static String since(RunReport report) {
    return report.getTimelineList().stream()
        .filter(row -> row.getSkipped() + row.getFailed() > 0)
        .findFirst()
        .map(TimelineRow::getT)
        .map(t -> t == 0 ? " from the start" : " from " + clock(t) + " on")
        .orElse("");
  }

  private static String clock(long t) {
    return t < 3600
        ? String.format(Locale.ROOT, "%d:%02d", t / 60, t % 60)
        : String.format(Locale.ROOT, "%d:%02d:%02d", t / 3600, t / 60 % 60, t % 60);
  }

  private static String names(RunReport report, Predicate<AgentRow> test) {
    List<String> names =
        report.getAgentsList().stream().filter(test).map(AgentRow::getName).toList();
    return " (" + Errors.names(names) + ")";
  }

  private static String messages(long count) {
    return count == 1 ? "1 message" : String.format(Locale.ROOT, "%,d messages", count);
  }
}
