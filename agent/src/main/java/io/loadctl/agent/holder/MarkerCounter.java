package io.loadctl.agent.holder;

import java.util.concurrent.TimeUnit;

/** Counts one send loop's markers, which go one at a time. Any thread may read {@link #sent}. */
final class MarkerCounter {
  private static final long RETRY_NANOS = TimeUnit.MILLISECONDS.toNanos(200);

  private final Runnable whenSent;
  private volatile int sent;
  private boolean underWay;
  private long notBeforeMonotonic;

  MarkerCounter(Runnable whenSent) {
    this.whenSent = whenSent;
  }

  int sent() {
    return sent;
  }

  boolean isDue(int wanted, long monotonic) {
    return sent < wanted && !underWay && monotonic >= notBeforeMonotonic;
  }

  void sending() {
    underWay = true;
  }

  void settled(boolean success, long monotonic) {
    underWay = false;
    if (success) {
      int before = sent;
      sent = before + 1;
      whenSent.run();
    } else {
      notBeforeMonotonic = monotonic + RETRY_NANOS;
    }
  }
}
