package io.loadctl.agent.pace;

/** An agent's right to send, on its monotonic clock. Once over it stays over. Thread-safe. */
public final class Lease {
  private volatile long endNanos;
  private boolean over;

  public Lease(long endNanos) {
    this.endNanos = endNanos;
  }

  public long endNanos() {
    return endNanos;
  }

  public boolean isOver(long nowNanos) {
    return nowNanos >= endNanos && settle(nowNanos);
  }

  /** Extends it, unless it is over, which it tells by returning false. */
  public synchronized boolean renew(long untilNanos, long nowNanos) {
    if (!settle(nowNanos)) {
      endNanos = Math.max(endNanos, untilNanos);
    }
    return !over;
  }

  /** Gives it up. */
  public synchronized void end(long nowNanos) {
    endNanos = Math.min(endNanos, nowNanos);
    over = true;
  }

  /** Under the lock, so that a sender and a renewal cannot come to different answers. */
  private synchronized boolean settle(long nowNanos) {
    over |= nowNanos >= endNanos;
    return over;
  }
}
