package io.loadctl.agent.holder;

import java.math.BigDecimal;
import java.util.concurrent.TimeUnit;

/**
 * Decides when a target has taken nothing for too long. Times are on the monotonic clock. Only the
 * send loop's thread may call it.
 */
final class StallDetector {
  private static final long SECOND = TimeUnit.SECONDS.toNanos(1);

  /** Who stops a run does not want to wait for a minute. */
  private static final long AFTER_STOP_NANOS = 10 * SECOND;

  private final long waitNanos;
  private final Settlements settlements;
  private final ConnectionPool pool;
  private long keptUpAt;
  private long checkedAt;

  StallDetector(long waitNanos, Settlements settlements, ConnectionPool pool) {
    this.waitNanos = waitNanos;
    this.settlements = settlements;
    this.pool = pool;
  }

  /** The target has had room for all that was offered. */
  void keptUp(long now) {
    keptUpAt = now;
  }

  /** Whether messages that wait in a bucket have waited long enough. */
  boolean isStalled(long now) {
    return now - Math.max(keptUpAt, settlements.tookAtMonotonic()) > waitNanos
        && !settlements.isTargetBusy(now);
  }

  String problem() {
    return problem(waitNanos);
  }

  /**
   * Drops the connections to a silent peer. A protocol with a timeout of its own gets one second
   * more, since it knows better what became of its messages.
   *
   * <p>When the whole target stalls, its connections fall silent one after the other. They are then
   * dropped together: the socket buffer of a new one would take messages, and look like progress.
   */
  void checkConnections(long now, boolean stopped) {
    if (now - checkedAt < SECOND / 2 || settlements.inFlight() == 0) {
      return;
    }
    checkedAt = now;
    if (!stopped && settlements.isTargetBusy(now)) {
      return;
    }
    long wait = stopped ? Math.min(waitNanos, AFTER_STOP_NANOS) : waitNanos;
    long idle = now - settlements.tookAtMonotonic();
    if (idle < SECOND || idle > wait + SECOND) {
      pool.giveUpWaiting(wait + SECOND, now, problem(wait));
    }
  }

  private static String problem(long nanos) {
    String seconds = BigDecimal.valueOf(nanos / 1_000_000, 3).stripTrailingZeros().toPlainString();
    return "it took nothing for " + seconds + " s";
  }
}
