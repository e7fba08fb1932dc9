package io.loadctl.traffic.profile;

/**
 * A stream's plan, in nanoseconds since the run's start. Immutable; its methods allocate nothing.
 * The two directions agree: {@code dueAt(i) < t} exactly when {@code i < dueBefore(t)}.
 */
public interface Profile {
  /** A total or a duration that has no bound, and the time of a message that is never due. */
  long ENDLESS = Long.MAX_VALUE;

  /** How many messages are due before this time. */
  long dueBefore(long elapsedNanos);

  /** When the message with this index, from 0, is due. It costs more than {@link #dueBefore}. */
  long dueAt(long index);

  /** How many messages the plan has. */
  long total();

  /** When the plan ends. */
  long durationNanos();

  /** The highest rate in the plan, in messages a second. */
  double peakRate();

  /** False for the rate {@code max}: all is due at once, and what is not sent was never planned. */
  boolean isPaced();

  /** False for a plan that is bounded by a count alone: it ends late rather than skip. */
  boolean skipsOverflow();
}
