package io.loadctl.coordinator.delivery;

import static io.loadctl.coordinator.delivery.TimelineRowIndex.SECOND_NANOS;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;

/** The timeline's arrivals and backlog, and the rows that it gains in the drain. */
final class ArrivalRows {
  /** After twice as many rows as a plan can have, the last takes the rest. */
  private static final int MAX_ROWS = 7200;

  /** The last messages always arrive a moment after the end. They count in the last row. */
  private static final long FOLDED_NANOS = SECOND_NANOS / 2;

  private ArrivalRows() {}

  static void extendToLast(RunReport.Builder report, long startNanos, ArrivalHistory history) {
    long elapsed = history.lastArrivalNanos(startNanos) - startNanos;
    if (elapsed - FOLDED_NANOS > endSecond(report) * SECOND_NANOS) {
      extend(report, elapsed / SECOND_NANOS + 1);
    }
  }

  /** For a snapshot in the drain: adds the seconds that observers have had time to report. */
  static void extendSoFar(RunReport.Builder report, long elapsedNanos) {
    if (endSecond(report) >= report.getDurationS()) {
      extend(report, elapsedNanos / SECOND_NANOS - report.getTimelineStepS());
    }
  }

  private static void extend(RunReport.Builder report, long untilSecond) {
    while (report.getTimelineCount() > 0
        && report.getTimelineCount() < MAX_ROWS
        && endSecond(report) < untilSecond) {
      report.addTimeline(TimelineRow.newBuilder().setT(endSecond(report)));
    }
  }

  private static long endSecond(RunReport.Builder report) {
    return (long) report.getTimelineCount() * Math.max(1, report.getTimelineStepS());
  }

  /** Until the {@code last} report, a message that will never arrive still counts as backlog. */
  static void fill(
      RunReport.Builder report, TimelineRowIndex rows, ArrivalHistory history, boolean last) {
    // The rows count malformed messages too, and the arrivals do not.
    long planned = report.getTotals().getPlanned();
    double goodShare =
        planned == 0 ? 1 : (double) GoodMessages.of(report.getTotals()).getPlanned() / planned;
    if (report.getDelivery().hasExpect()) {
      // Nor do they count what the place is not to get.
      long sent = GoodMessages.of(report.getTotals()).getSent();
      goodShare *= (double) report.getDelivery().getExpected() / Math.max(1, sent);
    }
    long expected = 0;
    long arrivedBefore = 0;
    for (int i = 0; i < rows.count(); i++) {
      TimelineRow.Builder row = report.getTimelineBuilder(i);
      long end = last && i == rows.count() - 1 ? Long.MAX_VALUE : rows.endNanos(i);
      long arrived = history.arrived.by(end);
      expected += row.getPlanned() - row.getFailed() - row.getSkipped();
      row.setArrived(arrived - arrivedBefore)
          .setBacklog(
              last
                  ? history.backlog(end)
                  : Math.max(0, Math.round(expected * goodShare) - arrived));
      arrivedBefore = arrived;
    }
  }
}
