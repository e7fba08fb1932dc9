package io.loadctl.cli.imitate;

import io.loadctl.cli.terminal.Figures;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;

/** What a report says about the end of a run, and another tool's own lines have no place for. */
final class RunEnding {
  private RunEnding() {}

  /** The time that the report's rate is over. It exceeds the plan's if the target was slow. */
  static double sendingSeconds(RunReport report) {
    return Math.max(report.getDurationS(), report.getSendingS());
  }

  /** Prints why a run failed, or that it sent less than planned. Returns false if it failed. */
  static boolean explain(RunReport report) {
    if (RunState.of(report) == RunState.FAILED) {
      System.err.println("error: " + Figures.printable(report.getVerdict()));
      return false;
    }
    Totals totals = report.getTotals();
    if (totals.getSent() < totals.getPlanned()) {
      System.err.printf(
          "warning: %s of the planned messages are not counted as sent; loadctl report %s says why%n",
          Figures.count(totals.getPlanned() - totals.getSent()), report.getId());
    }
    return true;
  }
}
