package io.loadctl.simulation;

/**
 * How a simulated network treats heartbeats and orders. It is worse than a real stream, which would
 * neither drop nor repeat one without breaking.
 *
 * @param loss the chance that one is dropped
 * @param repeats the chance that it comes again, up to ten seconds later
 * @param skewNanos how far an agent's wall clock may be off
 */
record Weather(double loss, double repeats, long delayNanos, long skewNanos) {
  static final Weather CALM = new Weather(0, 0, 1_000_000, 0);
}
