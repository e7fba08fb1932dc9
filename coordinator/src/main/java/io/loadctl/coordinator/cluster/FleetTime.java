package io.loadctl.coordinator.cluster;

import java.time.Instant;
import java.time.temporal.ChronoUnit;

/** The fleet's clock on one member: the wall clock at first, then monotonic. */
final class FleetTime {
  private volatile long offsetNanos =
      ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();

  long nanos() {
    return System.nanoTime() + offsetNanos;
  }
}
