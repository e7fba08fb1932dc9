package io.loadctl.coordinator.report;

import static io.loadctl.coordinator.report.Phrases.messages;
import static io.loadctl.coordinator.report.Phrases.were;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.ErrorRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.profile.Rate;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.LongFunction;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/** Where the senders fell short of the plan, each as a clause of the verdict. */
final class SendingWording {
  private static final int MOST_REASONS = 4;

  private final RunReport report;
  private final List<Clause> clauses = new ArrayList<>();

  private record Clause(long messages, String text) {}

  private SendingWording(RunReport report) {
    this.report = report;
  }

  /** Those that concern the most messages come first. */
  static List<String> problems(RunReport report) {
    SendingWording wording = new SendingWording(report);
    wording.addAll();
    return wording.clauses.stream()
        .sorted(Comparator.comparingLong(Clause::messages).reversed())
        .map(Clause::text)
        .toList();
  }

  private void addAll() {
    Totals totals = report.getTotals();
    long unassigned = sum("unassigned", AgentRow::getSkipped);
    long skipped = totals.getSkipped() - unassigned;
    long withLostAgents = sum("lost", AgentRow::getUnknown);
    long unanswered = totals.getUnknown() - withLostAgents;
    addFailed(totals.getFailed());
    boolean allSeen =
        report.getDelivery().hasUnaccounted() && report.getDelivery().getUnaccounted() == 0;
    addByReason(
        unanswered,
        ErrorRow::getUnknown,
        some ->
            allSeen
                ? "the target did not acknowledge " + messages(some) + " that did arrive"
                : "it is not known whether the target took " + messages(some));
    add(
        skipped,
        heldBack()
            + since(TimelineRow::getSkipped)
            + ", so "
            + messages(skipped)
            + " ("
            + Phrases.percent(skipped, totals.getPlanned())
            + ")"
            + were(skipped)
            + "skipped"
            + report.getErrorsList().stream()
                .filter(error -> error.getSkipped() >= skipped)
                .findFirst()
                .map(error -> ": " + error.getText())
                .orElse(""));
    add(unassigned, "no agent was there, or had room, to send " + messages(unassigned));
    String lostAgents = names(row -> row.getState().equals("lost"));
    add(
        withLostAgents,
        (totals.getAtLeast() ? "at least " : "")
            + messages(withLostAgents)
            + " held by lost agents cannot be accounted for"
            + lostAgents);
    if (totals.getAtLeast() && withLostAgents == 0) {
      clauses.add(
          new Clause(0, "agents were lost" + lostAgents + ", so at least this much was sent"));
    }
    double lateS = lateS(report);
    if (lateS > 0) {
      String late = "the run ended " + Phrases.seconds(lateS) + " late";
      clauses.add(new Clause(0, skipped > 0 ? late : heldBack() + ", so " + late));
    }
  }

  private void addFailed(long failed) {
    if (report.hasFailedWithMalformed()) {
      String reason =
          reasons(ErrorRow::getFailed).stream()
              .findFirst()
              .map(
                  error -> (error.getFailed() < failed ? ", most often: " : ": ") + error.getText())
              .orElse("");
      add(failed, MalformedWording.loss(failed, "", report.getFailedWithMalformed()) + reason);
    } else {
      // The timeline does not tell the reasons apart.
      addByReason(
          failed,
          ErrorRow::getFailed,
          some ->
              messages(some) + " failed" + (some == failed ? since(TimelineRow::getFailed) : ""));
    }
  }

  /** A clause for each of the commonest reasons, and one for the messages that are left. */
  private void addByReason(
      long messages, ToLongFunction<ErrorRow> share, LongFunction<String> text) {
    long left = messages;
    for (ErrorRow error : reasons(share)) {
      long some = Math.min(left, share.applyAsLong(error));
      add(some, text.apply(some) + ": " + error.getText());
      left -= some;
    }
    add(left, text.apply(left) + (left < messages ? " for other reasons" : ""));
  }

  private List<ErrorRow> reasons(ToLongFunction<ErrorRow> share) {
    return report.getErrorsList().stream()
        .filter(error -> share.applyAsLong(error) > 0)
        .sorted(Comparator.comparingLong(share).reversed())
        .limit(MOST_REASONS)
        .toList();
  }

  /** By how much a paced run ended late, or 0 if not by enough to say so. */
  static double lateS(RunReport report) {
    if (!isPaced(report) || !report.hasPlannedDurationS()) {
      return 0;
    }
    double lateS =
        Math.max(report.getDurationS(), report.getSendingS()) - report.getPlannedDurationS();
    boolean late =
        report.getDurationS() > report.getPlannedDurationS() || lateS * 1e9 > Reports.LATE_NANOS;
    return late ? lateS : 0;
  }

  static boolean isPaced(RunReport report) {
    return report.getSpec().getStreamsList().stream()
        .noneMatch(stream -> Rate.isMax(stream.getLoad().getRate()));
  }

  private void add(long messages, String text) {
    if (messages > 0) {
      clauses.add(new Clause(messages, text));
    }
  }

  private long sum(String state, ToLongFunction<AgentRow> figure) {
    return report.getAgentsList().stream()
        .filter(row -> row.getState().equals(state))
        .mapToLong(figure)
        .sum();
  }

  private String heldBack() {
    return switch (report.getLimitedBy()) {
      case "target" -> "the target held the senders back";
      case "generator" ->
          "the generator"
              + names(row -> row.getLimitedBy().equals("generator"))
              + ", not the target, could not keep up";
      default -> "the senders fell behind the plan";
    };
  }

  private String since(ToLongFunction<TimelineRow> figure) {
    return report.getTimelineList().stream()
        .filter(row -> figure.applyAsLong(row) > 0)
        .findFirst()
        .map(
            row ->
                row.getT() == 0
                    ? " from the start"
                    : " from " + Phrases.clock((double) row.getT()) + " on")
        .orElse("");
  }

  private String names(Predicate<AgentRow> test) {
    List<String> names =
        report.getAgentsList().stream().filter(test).map(AgentRow::getName).distinct().toList();
    return " (" + Errors.names(names) + ")";
  }
}
