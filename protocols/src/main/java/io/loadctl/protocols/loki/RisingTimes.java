package io.loadctl.protocols.loki;

/**
 * Gives each entry a time of its own. At full speed many messages are due in one nanosecond, where
 * Loki would drop equal lines, and no query could page through them.
 */
final class RisingTimes {
  /** A time further back than this is no tie, but a late message after a marker. It is kept. */
  private static final long MOST_NANOS = 1_000_000;

  private long last;

  long next(long dueNanos) {
    last = dueNanos > last || last - dueNanos > MOST_NANOS ? dueNanos : last + 1;
    return last;
  }
}
