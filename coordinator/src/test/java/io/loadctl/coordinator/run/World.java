package io.loadctl.coordinator.run;

import java.util.Comparator;
import java.util.PriorityQueue;
import java.util.Random;

/** Simulated time and a network that misbehaves, both a function of the seed. */
final class World {
  static final long SECOND = 1_000_000_000;

  final Random random;
  final Weather weather;
  private final PriorityQueue<Event> events =
      new PriorityQueue<>(Comparator.comparingLong(Event::at).thenComparingLong(Event::order));
  private long now = 1_800_000_000 * SECOND;
  private long order;

  private record Event(long at, long order, Runnable action) {}

  World(Random random, Weather weather) {
    this.random = random;
    this.weather = weather;
  }

  /** The fleet's true time. */
  long now() {
    return now;
  }

  void after(long nanos, Runnable action) {
    events.add(new Event(now + nanos, order++, action));
  }

  void every(long nanos, Runnable action) {
    after(
        nanos,
        () -> {
          action.run();
          every(nanos, action);
        });
  }

  void send(Runnable arrival) {
    if (random.nextDouble() >= weather.loss()) {
      after(random.nextLong(weather.delayNanos()), arrival);
    }
    if (random.nextDouble() < weather.repeats()) {
      after(random.nextLong(10 * SECOND), arrival);
    }
  }

  void step() {
    Event event = events.remove();
    now = event.at();
    event.action().run();
  }
}
