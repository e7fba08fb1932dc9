package io.loadctl.cli.capacity;

import io.loadctl.cli.terminal.CostText;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Table;
import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.QueryTimes;
import java.util.Comparator;

/** Puts a search's result into a report, and that into words. */
final class CapacityResultText {
  private CapacityResultText() {}

  /** Sets what limited a search that ran to its end, and its verdict. */
  static void conclude(CapacityReport.Builder report, boolean sawThroughBuffers) {
    CapacityStep limit =
        report.getStepsList().stream()
            .filter(step -> !step.getPassed())
            .min(Comparator.comparingDouble(CapacityStep::getRate))
            .orElse(null);
    report.setLimitedBy(limit == null ? "range" : limit.getLimitedBy());
    String verdict =
        limit == null
            ? "the highest rate allowed passed, so the target may take more; raise --to"
            : beyond(limit, report);
    if (report.getCapacity() > 0 && !sawThroughBuffers) {
      verdict +=
          "; nothing showed what arrived, so drops and buffers may hide a lower limit: add --verify";
    }
    report.setVerdict(verdict);
  }

  static String text(CapacityReport report) {
    Table table = new Table("RATE", "FOR", "SENT", "LOSS", "P50", "P99", "RESULT");
    for (CapacityStep step : report.getStepsList()) {
      Totals totals = step.getTotals();
      table.row(
          Figures.rate(step.getRate()),
          Figures.clock(step.getDurationS()),
          Figures.percent(totals.getSent(), totals.getPlanned()),
          step.hasLossPercent()
              ? Figures.percent(
                  Math.round(step.getLossPercent() / 100 * goodSent(totals)), goodSent(totals))
              : "-",
          step.hasLatencyMs() ? Figures.millis(step.getLatencyMs().getP50()) : "-",
          step.hasLatencyMs() ? Figures.millis(step.getLatencyMs().getP99()) : "-",
          result(step));
    }
    String figure =
        report.getCapacity() == 0
            ? "not found"
            : (report.getLimitedBy().equals("target") ? "" : "at least ")
                + Figures.rate(report.getCapacity())
                + (report.getConfirmed() ? "" : ", not confirmed");
    return "CAPACITY  "
        + figure
        + "\n"
        + Figures.printable(report.getVerdict())
        + "\n"
        + (report.getStepsCount() == 0 ? "" : "\n" + table)
        + costs(report)
        + queries(report);
  }

  private static String costs(CapacityReport report) {
    Table table = new Table("RATE", "COST");
    for (CapacityStep step : report.getStepsList()) {
      step.getWatchedList()
          .forEach(one -> table.row(Figures.rate(step.getRate()), CostText.of(one)));
    }
    return report.getStepsList().stream().anyMatch(step -> step.getWatchedCount() > 0)
        ? "\n" + table
        : "";
  }

  private static String queries(CapacityReport report) {
    Table table = new Table("RATE", "QUERY", "P50", "P99", "FAILED", "WRONG");
    for (CapacityStep step : report.getStepsList()) {
      for (QueryRow query : step.getQueriesList()) {
        table.row(
            Figures.rate(step.getRate()),
            query.getName(),
            QueryTimes.millis(query, Measure.QUERY_P50).map(Figures::millis).orElse("-"),
            QueryTimes.millis(query, Measure.QUERY_P99).map(Figures::millis).orElse("-"),
            Figures.count(query.getFailed()),
            Figures.count(query.getWrong()));
      }
    }
    return report.getSpec().getQueriesCount() > 0 ? "\n" + table : "";
  }

  static String result(CapacityStep step) {
    return step.getPassed() ? (step.getConfirmation() ? "confirmed" : "passed") : step.getReason();
  }

  private static String beyond(CapacityStep limit, CapacityReport.Builder report) {
    String at = " at " + Figures.rate(limit.getRate()) + " (" + limit.getReason() + ")";
    return switch (limit.getLimitedBy()) {
      case "generator" ->
          "the generator, not the target, was the limit" + at + "; add agents or cores";
      case "observer" ->
          report.getSpec().getBuiltinSink()
              ? "the built-in sink was the limit" + at + "; give --target to measure a pipeline"
              : "the observer, not the target, was the limit"
                  + at
                  + "; add sinks, or forward to them over TCP";
      default ->
          "the target did not keep up" + at + (report.getCapacity() == 0 ? "; lower --from" : "");
    };
  }

  private static long goodSent(Totals totals) {
    return GoodMessages.of(totals).getSent();
  }
}
