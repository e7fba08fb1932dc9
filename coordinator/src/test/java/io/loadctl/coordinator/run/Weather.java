package io.loadctl.coordinator.run;

/**
 * How a simulated network treats each message. Delays are random, so messages overtake each other.
 *
 * @param loss the chance that it is dropped
 * @param repeats the chance that it comes again, up to ten seconds later
 * @param skewNanos how far an agent's idea of the fleet's clock may be off
 */
record Weather(double loss, double repeats, long delayNanos, long skewNanos) {
  static final Weather CALM = new Weather(0, 0, 1_000_000, 0);
}
