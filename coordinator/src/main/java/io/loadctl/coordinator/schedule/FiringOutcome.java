package io.loadctl.coordinator.schedule;

import io.loadctl.proto.v1.Firing;
import java.util.Locale;

/** Where a due time stands. */
enum FiringOutcome {
  QUEUED,
  STARTING,
  RUNNING,
  PASSED,
  FAILED,
  /** It had a problem, and no rule on it. */
  UNJUDGED,
  /** The overlap policy left it out. */
  SKIPPED,
  /** No coordinator could fire it in time. */
  MISSED,
  /** The fleet could not start it. */
  REFUSED;

  static FiringOutcome of(Firing firing) {
    return valueOf(firing.getOutcome().toUpperCase(Locale.ROOT));
  }

  String word() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** Whether it has a run, or is getting one. */
  boolean isGoing() {
    return this == STARTING || this == RUNNING;
  }

  /** Whether it says how the schedule is doing, which a skipped time does not. */
  boolean isResult() {
    return isFinal() && this != SKIPPED;
  }

  boolean isFinal() {
    return this != QUEUED && !isGoing();
  }
}
