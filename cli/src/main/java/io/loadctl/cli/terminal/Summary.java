package io.loadctl.cli.terminal;

import static io.loadctl.cli.terminal.Figures.count;

import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.ErrorRow;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RouteRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StreamRow;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.Totals;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;

/** A report for the person who must decide: the verdict first, and no line that says nothing. */
public final class Summary {
  private static final int LISTED = 5;

  private final StringBuilder text = new StringBuilder();
  private final RunReport report;
  private final int width;

  private Summary(RunReport report) {
    this.report = report;
    this.width = count(report.getTotals().getPlanned()).length();
  }

  public static String of(RunReport report) {
    Summary summary = new Summary(report);
    summary.line(headline(report) + "  " + report.getVerdict());
    summary.line("");
    summary.ledger();
    if (report.hasDelivery()) {
      summary.delivery(report.getDelivery());
    }
    summary.details();
    summary.thresholds();
    return summary.text.toString();
  }

  /** PASSED or FAILED once a run has completed, and until then its state. */
  public static String headline(RunReport report) {
    if (RunState.of(report) == RunState.COMPLETED) {
      return report.getPassed() ? "PASSED" : "FAILED";
    }
    return report.getState().toUpperCase(Locale.ROOT);
  }

  private void ledger() {
    Totals totals = report.getTotals();
    figure(
        "planned", totals.getPlanned(), Plans.describe(report.getSpec(), Progress.agents(report)));
    double bytesPerSecond =
        totals.getSent() == 0 ? 0 : totals.getRate() * totals.getBytes() / totals.getSent();
    figure(
        "sent",
        totals.getSent(),
        Figures.rate(totals.getRate()) + "   " + Figures.bytes(bytesPerSecond) + "/s");
    if (totals.getFailed() > 0) {
      figure("failed", totals.getFailed(), "the connection broke, or the target refused them");
    }
    if (totals.getSkipped() > 0) {
      figure(
          "skipped",
          totals.getSkipped(),
          switch (report.getLimitedBy()) {
            case "target" -> "the target did not take them in time";
            case "generator" -> "the agents had too little processor time";
            default -> "no agent could send them when they were due";
          });
    }
    if (totals.getUnknown() > 0) {
      figure("unknown", totals.getUnknown(), "a lost agent held them, and may have sent them");
    }
    if (report.getStreamsCount() > 1) {
      for (StreamRow stream : report.getStreamsList()) {
        figure(
            "  stream",
            stream.getTotals().getSent(),
            stream.getName() + ", " + Figures.rate(stream.getTotals().getRate()));
      }
    }
  }

  private void delivery(Delivery delivery) {
    if (delivery.hasReceived()) {
      List<String> findings = new ArrayList<>();
      if (delivery.hasLost()) {
        long lost = delivery.getLost();
        findings.add(
            lost == 0
                ? "none lost"
                : count(lost)
                    + " lost ("
                    + Figures.percent(lost, report.getTotals().getSent())
                    + ")");
      }
      if (delivery.hasDuplicates()) {
        findings.add(
            delivery.getDuplicates() == 0
                ? "no duplicates"
                : count(delivery.getDuplicates(), "duplicate"));
      }
      mention(findings, delivery.getUnconfirmed(), "unconfirmed");
      mention(findings, delivery.getReordered(), "reordered");
      mention(findings, delivery.getCorrupt(), "corrupt");
      mention(findings, delivery.getUnexpected(), "more that count as failed or unknown");
      figure("received", delivery.getReceived(), String.join(", ", findings));
    }
    list("missing", delivery.getMissingList(), delivery.getMissingRanges(), Summary::missing);
    if (delivery.hasLatencyMs()) {
      double uncertainty = delivery.getClockUncertaintyMs();
      String clocks = uncertainty > 0 ? "   (clocks +/- " + Figures.millis(uncertainty) + ")" : "";
      labelled("latency", percentiles(delivery.getLatencyMs()) + clocks);
    }
    delivery.getNotesList().forEach(note -> labelled("note", note));
  }

  private void details() {
    if (report.getTotals().getSent() > 0 && report.hasLagMs()) {
      labelled("lag", percentiles(report.getLagMs()));
    }
    list("errors", report.getErrorsList(), report.getErrorsCount(), Summary::error);
    list("events", report.getEventsList(), report.getEventsCount(), Summary::event);
    for (RouteRow route : report.getRoutesList()) {
      figure(
          "route",
          route.getExpected(),
          route.getAction()
              + (route.hasActual() ? ", which gained " + count(route.getActual()) : ""));
    }
    String name = report.getName().isEmpty() ? "" : " (" + report.getName() + ")";
    labelled("run", report.getId() + name + ", seed " + report.getSpec().getSeed());
  }

  private void thresholds() {
    int widest =
        report.getThresholdsList().stream().mapToInt(t -> t.getRule().length()).max().orElse(0);
    if (widest > 0) {
      line("");
    }
    for (ThresholdResult result : report.getThresholdsList()) {
      line(
          String.format(
              "%-2s %-" + widest + "s   %s",
              result.getPassed() ? "ok" : "x",
              result.getRule(),
              result.getDetail()));
    }
  }

  private static String missing(MissingRange range) {
    return count(range.getCount())
        + " from "
        + range.getAgent()
        + " at "
        + Figures.clock(range.getFromS())
        + (range.getAtDisconnect() ? ", at a disconnect" : "");
  }

  private static String error(ErrorRow error) {
    String who =
        error.getAgentsCount() == 1 ? error.getAgents(0) : count(error.getAgentsCount(), "agent");
    return error.getText() + " (" + count(error.getCount(), "time") + ", " + who + ")";
  }

  private static String event(Event event) {
    return Figures.clock(event.getT()) + " " + event.getText();
  }

  private static String percentiles(Percentiles of) {
    return "p50 "
        + Figures.millis(of.getP50())
        + "   p99 "
        + Figures.millis(of.getP99())
        + "   max "
        + Figures.millis(of.getMax());
  }

  private static void mention(List<String> findings, long count, String what) {
    if (count > 0) {
      findings.add(count(count) + " " + what);
    }
  }

  private <T> void list(String label, List<T> items, long all, Function<T, String> describe) {
    for (int at = 0; at < Math.min(LISTED, items.size()); at++) {
      labelled(at == 0 ? label : "", describe.apply(items.get(at)));
    }
    if (all > LISTED) {
      labelled("", "and " + count(all - LISTED) + " more; see --json");
    }
  }

  private void figure(String label, long count, String remark) {
    labelled(label, String.format("%" + width + "s   %s", count(count), remark));
  }

  private void labelled(String label, String value) {
    line(String.format("%-9s %s", label, value));
  }

  private void line(String line) {
    text.append(Figures.printable(line).stripTrailing()).append('\n');
  }
}
