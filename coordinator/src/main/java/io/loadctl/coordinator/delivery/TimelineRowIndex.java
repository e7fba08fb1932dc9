package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.RunReportOrBuilder;

/** Which row of a report's timeline an instant falls in. The last row takes all that is later. */
record TimelineRowIndex(long startNanos, long firstSecond, int stepSeconds, int count) {
  static final long SECOND_NANOS = 1_000_000_000L;

  static TimelineRowIndex of(RunReportOrBuilder report, long startNanos) {
    int count = report.getTimelineCount();
    long first = count == 0 ? 0 : report.getTimeline(0).getT();
    return new TimelineRowIndex(startNanos, first, Math.max(1, report.getTimelineStepS()), count);
  }

  int at(long nanos) {
    long row = (Math.floorDiv(nanos - startNanos, SECOND_NANOS) - firstSecond) / stepSeconds;
    return (int) Math.max(0, Math.min(row, count - 1));
  }

  long endNanos(int row) {
    return startNanos + (firstSecond + (row + 1L) * stepSeconds) * SECOND_NANOS;
  }
}
