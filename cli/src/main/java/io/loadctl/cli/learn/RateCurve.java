package io.loadctl.cli.learn;

import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * Counts records over time in a fixed number of steps, which grow twice as long when it is full.
 */
final class RateCurve {
  private static final int STEPS = 48;
  private static final long SECOND = 1_000_000_000;

  private final ElapsedTime time = new ElapsedTime();
  private final long[] counts = new long[STEPS];
  private long stepNanos = SECOND;
  private long elapsed;

  void add(long nanos) {
    elapsed = time.advanceTo(nanos);
    while (elapsed >= stepNanos * STEPS) {
      for (int step = 0; step < STEPS; step++) {
        counts[step] = step < STEPS / 2 ? counts[2 * step] + counts[2 * step + 1] : 0;
      }
      stepNanos *= 2;
    }
    addWithoutTime();
  }

  /** Counts a record at the time of the one before it. */
  void addWithoutTime() {
    counts[(int) (elapsed / stepNanos)]++;
  }

  /** The curve as shapes; empty if the records have no times, or all the same one. */
  List<String> shapes() {
    List<String> shapes = new ArrayList<>();
    int last = (int) (elapsed / stepNanos);
    for (int step = 0; step <= last && elapsed > 0; step++) {
      long nanos = step < last ? stepNanos : (elapsed % stepNanos / SECOND + 1) * SECOND;
      // A sample of less than a second has its rate from that part of it.
      nanos = elapsed < SECOND ? Math.max(1_000_000, elapsed / 1_000_000 * 1_000_000) : nanos;
      double rate = Math.min(1e9, counts[step] * 1e9 / nanos);
      shapes.add(
          "hold("
              + PatternText.number(rate, 3)
              + ", "
              + Durations.format(Duration.ofNanos(nanos))
              + ")");
    }
    return shapes;
  }
}
