package io.loadctl.simulation;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;
import java.util.function.BooleanSupplier;

/** Simulated time, and all that is going to happen in it. Both are a function of the seed. */
final class World {
  static final long SECOND = 1_000_000_000;
  static final long MILLI = 1_000_000;

  private static final long PATIENCE = 1000 * SECOND;
  private static final int MAX_STEPS_AT_ONE_INSTANT = 1_000_000;

  final Random random;
  final Weather weather;
  private final PriorityQueue<Happening> ahead =
      new PriorityQueue<>(
          Comparator.comparingLong(Happening::at).thenComparingLong(Happening::order));
  private long now = 1_800_000_000 * SECOND;
  private long order;
  private int stepsAtThisInstant;

  private record Happening(long at, long order, Runnable action) {}

  World(Random random, Weather weather) {
    this.random = random;
    this.weather = weather;
  }

  /** The fleet's true time. */
  long now() {
    return now;
  }

  void after(long nanos, Runnable action) {
    ahead.add(new Happening(now + Math.max(0, nanos), order++, action));
  }

  void every(long nanos, Runnable action) {
    after(
        nanos,
        () -> {
          action.run();
          every(nanos, action);
        });
  }

  void pass(long nanos) {
    long end = now + nanos;
    after(nanos, () -> {});
    runUntil(() -> now >= end, "the time to pass");
  }

  void runUntil(BooleanSupplier done, String what) {
    long limit = now + PATIENCE;
    while (!done.getAsBoolean()) {
      Happening next = ahead.remove();
      stepsAtThisInstant = next.at() == now ? stepsAtThisInstant + 1 : 0;
      now = next.at();
      if (now > limit || stepsAtThisInstant > MAX_STEPS_AT_ONE_INSTANT) {
        throw new AssertionError("gave up waiting for " + what);
      }
      next.action().run();
    }
  }
}
