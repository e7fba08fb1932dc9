package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.Totals;

/** For how long senders that fell short were held back, and by what. */
record HeldBackTime(long targetNanos, long generatorNanos) {
  static final HeldBackTime NONE = new HeldBackTime(0, 0);

  /**
   * A stall that was made up for limited nothing.
   *
   * @param hurried the holder sent as fast as it could: at the rate max, or to make up a count
   */
  static HeldBackTime of(HolderReport report, Totals totals, boolean hurried) {
    if (!hurried && totals.getSkipped() == 0 && totals.getFailed() == 0) {
      return NONE;
    }
    if (!hurried && totals.getSkipped() == 0) {
      return new HeldBackTime(Math.max(1, report.getHeldByTargetNanos()), 0);
    }
    return new HeldBackTime(report.getHeldByTargetNanos(), report.getHeldByGeneratorNanos());
  }

  HeldBackTime plus(HeldBackTime other) {
    return new HeldBackTime(targetNanos + other.targetNanos, generatorNanos + other.generatorNanos);
  }

  /** The report's {@code limited_by}. */
  String word() {
    if (targetNanos == 0 && generatorNanos == 0) {
      return "none";
    }
    return targetNanos >= generatorNanos ? "target" : "generator";
  }
}
