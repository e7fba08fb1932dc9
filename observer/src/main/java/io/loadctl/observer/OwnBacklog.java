package io.loadctl.observer;

/**
 * How long the messages that one thread reads now may have waited for that thread. Their arrival
 * cannot be seen, but none has waited for longer than the thread has been busy without a rest.
 */
final class OwnBacklog {
  /**
   * Time between two reads also goes into the socket and the protocol. So a thread counts as busy
   * while it works nine times as long as it pauses, and a pause makes up for nine times its length.
   */
  private static final int WORK_IN_A_PAUSE = 9;

  private long nanos;
  private long sinceNanos;

  /** A read begins. Returns the longest that its messages can have waited. */
  long begin(long nowNanos) {
    long pause = Math.max(0, nowNanos - sinceNanos);
    nanos = pause > nanos / WORK_IN_A_PAUSE ? 0 : nanos - WORK_IN_A_PAUSE * pause;
    sinceNanos = nowNanos;
    return nanos;
  }

  void end(long nowNanos) {
    nanos += Math.max(0, nowNanos - sinceNanos);
    sinceNanos = nowNanos;
  }
}
