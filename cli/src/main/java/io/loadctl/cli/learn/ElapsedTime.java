package io.loadctl.cli.learn;

import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * How much time has passed in samples whose records may come from several clocks: hosts in other
 * zones, a clock that is wrong, or another file.
 *
 * <p>Each time is read by the known clock that makes it the least late. With the times 9:00:00,
 * 8:00:01 and 9:00:02, the second begins a clock that is an hour behind. The third is 2 s later by
 * the first clock and an hour later by the second, so 2 s have passed.
 */
final class ElapsedTime {
  // A time that is outside these two bounds by every known clock begins a new clock.
  private static final long LONGEST_PAUSE = Duration.ofDays(2).toNanos();
  private static final long MOST_OUT_OF_ORDER = Duration.ofMinutes(5).toNanos();
  private static final int MAX_CLOCKS = 32;

  /** What each clock showed when the samples began, the newest clock last. */
  private final Deque<Long> origins = new ArrayDeque<>();

  private long elapsed;

  /** Takes the next record's time, and returns the nanoseconds so far, which never go back. */
  long advanceTo(long nanos) {
    long leastAhead = Long.MAX_VALUE;
    for (long origin : origins) {
      long ahead = nanos - origin - elapsed;
      leastAhead = ahead < -MOST_OUT_OF_ORDER ? leastAhead : Math.min(leastAhead, ahead);
    }
    if (leastAhead <= LONGEST_PAUSE) {
      elapsed = Math.min(Durations.MAX.toNanos() / 2, elapsed + Math.max(0, leastAhead));
    } else {
      if (origins.size() == MAX_CLOCKS) {
        origins.removeFirst();
      }
      origins.addLast(nanos - elapsed);
    }
    return elapsed;
  }
}
