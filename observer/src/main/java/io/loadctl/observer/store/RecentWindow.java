package io.loadctl.observer.store;

import java.time.Duration;

/**
 * The times under which a store that searches by time will file the next markers. A pipeline may
 * shift a message's time, by a zone for example, so the shift is learned from the markers found.
 */
final class RecentWindow {
  private static final long MARGIN_NANOS = Duration.ofSeconds(5).toNanos();

  /** Now and then it looks further back, for markers that were overtaken by much later ones. */
  private static final long FAR_EVERY_NANOS = Duration.ofSeconds(10).toNanos();

  private static final long FAR_NANOS = Duration.ofMinutes(5).toNanos();

  /** After this long with no marker, the far look allows for a change to or from summer time. */
  private static final long SILENCE_NANOS = Duration.ofMinutes(1).toNanos();

  private static final long CLOCK_CHANGE_NANOS = Duration.ofHours(1).toNanos();

  private long leastShift = Long.MAX_VALUE;
  private long mostShift = Long.MIN_VALUE;
  private long newestDue;
  private long lookedFar;

  void found(long dueNanos, long storedNanos) {
    lookedFar = isKnown() ? lookedFar : dueNanos;
    leastShift = Math.min(leastShift, storedNanos - dueNanos);
    mostShift = Math.max(mostShift, storedNanos - dueNanos);
    newestDue = Math.max(newestDue, dueNanos);
  }

  boolean isKnown() {
    return leastShift <= mostShift;
  }

  /** Where the search that is made now begins. */
  long nextFromNanos(long nowNanos) {
    boolean far = nowNanos - lookedFar >= FAR_EVERY_NANOS;
    lookedFar = far ? nowNanos : lookedFar;
    long wider = far && nowNanos - newestDue > SILENCE_NANOS ? CLOCK_CHANGE_NANOS : 0;
    return newestDue + leastShift - (far ? FAR_NANOS + wider : MARGIN_NANOS);
  }

  /** No message that was due from then on is filed before this. */
  long earliestNanos(long dueNanos) {
    return dueNanos + leastShift - MARGIN_NANOS;
  }

  long untilNanos(long nowNanos) {
    long wider = nowNanos - newestDue > SILENCE_NANOS ? CLOCK_CHANGE_NANOS : 0;
    return nowNanos + mostShift + MARGIN_NANOS + wider;
  }
}
