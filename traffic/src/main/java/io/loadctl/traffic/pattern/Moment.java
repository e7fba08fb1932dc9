package io.loadctl.traffic.pattern;

/** What steps may know of the message that is being written. Its writer reuses one for all. */
public final class Moment {
  private long index;
  private long dueNanos;
  private int priority;

  public void set(long index, long dueNanos, int priority) {
    this.index = index;
    this.dueNanos = dueNanos;
    this.priority = priority;
  }

  public long index() {
    return index;
  }

  public long dueNanos() {
    return dueNanos;
  }

  public int priority() {
    return priority;
  }
}
