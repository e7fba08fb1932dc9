package io.loadctl.cli.terminal;

import static io.loadctl.cli.terminal.Figures.count;
import static io.loadctl.cli.terminal.SummaryLines.percentiles;

import io.loadctl.coordinator.report.Events;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.ErrorRow;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.RouteRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.StreamRow;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.query.Query;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** A report for the person who must decide: the verdict first, and no line that says nothing. */
public final class Summary {
  /** These kinds of event have a line of their own among the delivery's. */
  private static final Set<String> SHOWN_ELSEWHERE = Set.of(Events.OUTAGE, Events.CATCH_UP);

  private final RunReport report;
  private final SummaryLines lines;

  private Summary(RunReport report) {
    this.report = report;
    this.lines = new SummaryLines(report.getTotals().getPlanned());
  }

  public static String of(RunReport report) {
    Summary summary = new Summary(report);
    summary.lines.line(headline(report) + "  " + report.getVerdict());
    summary.lines.line("");
    summary.ledger();
    summary.requests();
    if (report.hasDelivery()) {
      DeliverySummary.write(summary.lines, report);
    }
    MalformedSummary.write(summary.lines, report);
    QuerySummary.write(summary.lines, report);
    summary.details();
    summary.thresholds();
    return summary.lines.toString();
  }

  public static String headline(RunReport report) {
    return RunState.headline(report).toUpperCase(Locale.ROOT);
  }

  private void ledger() {
    Totals totals = report.getTotals();
    String atLeast = totals.getAtLeast() ? "at least; " : "";
    lines.figure(
        "planned",
        totals.getPlanned(),
        atLeast + Plans.describe(report.getSpec(), Progress.agents(report)));
    double bytesPerSecond =
        totals.getSent() == 0 ? 0 : totals.getRate() * totals.getBytes() / totals.getSent();
    String over =
        report.hasSendingS() ? "   over " + Figures.millis(report.getSendingS() * 1e3) : "";
    lines.figure(
        "sent",
        totals.getSent(),
        atLeast
            + Figures.rate(totals.getRate())
            + "   "
            + Figures.bytes(bytesPerSecond)
            + "/s"
            + over);
    if (totals.getFailed() > 0) {
      lines.figure(
          "failed", totals.getFailed(), "the connection broke, or the target refused them");
    }
    if (totals.getSkipped() > 0) {
      lines.figure(
          "skipped",
          totals.getSkipped(),
          switch (report.getLimitedBy()) {
            case "target" -> "the target did not take them in time";
            case "generator" -> "the agents had too little CPU";
            default -> "no agent could send them when they were due";
          });
    }
    if (totals.getUnknown() > 0) {
      lines.figure("unknown", totals.getUnknown(), atLeast + whyUnknown());
    }
    if (report.getStreamsCount() > 1) {
      for (StreamRow stream : report.getStreamsList()) {
        lines.figure(
            "  stream",
            stream.getTotals().getSent(),
            stream.getName() + ", " + Figures.rate(stream.getTotals().getRate()));
      }
    }
  }

  private String whyUnknown() {
    long withLostAgents =
        report.getAgentsList().stream()
            .filter(row -> row.getState().equals("lost"))
            .mapToLong(AgentRow::getUnknown)
            .sum();
    if (withLostAgents == report.getTotals().getUnknown()) {
      return "a lost agent held them, and may have sent them";
    }
    return (withLostAgents > 0 ? "a lost agent held them, or " : "")
        + "the target did not say whether it took them";
  }

  private void requests() {
    Totals totals = report.getTotals();
    if (totals.getRequests() > 0) {
      long retries = totals.getRetries();
      lines.figure(
          "requests",
          totals.getRequests(),
          (retries == 0 ? "no retries" : count(retries) + (retries == 1 ? " retry" : " retries"))
              + ", "
              + Figures.bytes((double) totals.getWireBytes())
              + " on the wire");
    }
    if (report.hasAckMs()) {
      lines.labelled("ack", percentiles(report.getAckMs()));
    }
  }

  private void details() {
    if (report.getTotals().getSent() > 0 && report.hasLagMs()) {
      lines.labelled("lag", percentiles(report.getLagMs()));
    }
    lines.list("cost", report.getWatchedList(), report.getWatchedCount(), CostText::of);
    List<Series> others =
        report.getSeriesList().stream()
            .filter(one -> !one.containsLabels(WatchTarget.LABEL))
            .filter(one -> !Query.isSeries(one))
            .toList();
    lines.list("series", others, others.size(), Summary::series);
    lines.list("errors", report.getErrorsList(), report.getErrorsCount(), Summary::error);
    List<Event> events =
        report.getEventsList().stream()
            .filter(event -> !SHOWN_ELSEWHERE.contains(event.getKind()))
            .toList();
    lines.list("events", events, events.size(), Summary::event);
    for (RouteRow route : report.getRoutesList()) {
      lines.figure(
          "route",
          route.getExpected(),
          route.getAction()
              + (route.hasActual() ? ", which gained " + count(route.getActual()) : ""));
    }
    report.getLedgerMismatchesList().forEach(mismatch -> lines.labelled("ledger", mismatch));
    report.getNotesList().forEach(note -> lines.labelled("note", note));
    ChecksSummary.write(lines, report);
    String name = report.getName().isEmpty() ? "" : " (" + report.getName() + ")";
    lines.labelled("run", report.getId() + name + ", seed " + report.getSpec().getSeed());
  }

  private void thresholds() {
    int widest =
        report.getThresholdsList().stream().mapToInt(t -> t.getRule().length()).max().orElse(0);
    if (widest > 0) {
      lines.line("");
    }
    for (ThresholdResult result : report.getThresholdsList()) {
      lines.line(
          String.format(
              "%-2s %-" + widest + "s   %s",
              result.getInconclusive() ? "?" : result.getPassed() ? "ok" : "x",
              result.getRule(),
              result.getDetail()));
    }
  }

  private static String series(Series series) {
    return series.getKey()
        + "   mean "
        + Figures.amount(series.getMean(), series.getUnit())
        + "   max "
        + Figures.amount(series.getMax(), series.getUnit());
  }

  private static String error(ErrorRow error) {
    String who =
        error.getAgentsCount() == 1 ? error.getAgents(0) : count(error.getAgentsCount(), "agent");
    return error.getText() + " (" + count(error.getCount(), "time") + ", " + who + ")";
  }

  private static String event(Event event) {
    String from = Figures.clock(event.getT());
    String until = Figures.clock(event.getUntil());
    return from
        + (event.hasUntil() && !until.equals(from) ? ".." + until : "")
        + " "
        + event.getText();
  }
}
