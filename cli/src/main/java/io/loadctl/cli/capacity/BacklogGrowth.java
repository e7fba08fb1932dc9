package io.loadctl.cli.capacity;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalDouble;
import java.util.stream.IntStream;

/**
 * Sees a queue fill. A target that gets 2% more than it can take falls 20 ms further behind every
 * second, long before its buffer overflows and a threshold notices.
 */
final class BacklogGrowth {
  /** Seconds of delay gained per second that count as falling behind. */
  static final double LIMIT = 0.015;

  private static final int FEWEST_POINTS = 3;
  private static final int FEWEST_IN_A_HALF = 4;
  private static final int MOST_POINTS = 200;

  private BacklogGrowth() {}

  record Point(double seconds, double millis) {}

  /** Milliseconds gained a second, if the delay grew steadily throughout or in the second half. */
  static OptionalDouble of(List<Point> all) {
    int stride = all.size() / MOST_POINTS + 1;
    List<Point> points =
        IntStream.range(0, all.size()).filter(i -> i % stride == 0).mapToObj(all::get).toList();
    OptionalDouble whole = points.size() < FEWEST_POINTS ? OptionalDouble.empty() : steady(points);
    // A rate limiter's allowance keeps the delay flat until it is used up.
    List<Point> half = points.subList(points.size() / 2, points.size());
    return whole.isPresent() || half.size() < FEWEST_IN_A_HALF ? whole : steady(half);
  }

  /** Three quarters of all pairs must rise, which a pause, a spike or a sawtooth does not give. */
  private static OptionalDouble steady(List<Point> points) {
    List<Double> slopes = new ArrayList<>();
    for (int later = 1; later < points.size(); later++) {
      for (Point earlier : points.subList(0, later)) {
        Point point = points.get(later);
        slopes.add((point.millis - earlier.millis) / (point.seconds - earlier.seconds));
      }
    }
    Collections.sort(slopes);
    return slopes.get(slopes.size() / 4) > LIMIT * 1000
        ? OptionalDouble.of(slopes.get(slopes.size() / 2))
        : OptionalDouble.empty();
  }
}
