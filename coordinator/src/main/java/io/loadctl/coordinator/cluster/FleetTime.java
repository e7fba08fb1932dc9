package io.loadctl.coordinator.cluster;

import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Deque;

/** The fleet's clock on one member: the wall clock at first, then monotonic, or the leader's. */
final class FleetTime {
  private static final int SAMPLES = 32;

  private final Deque<Long> offsets = new ArrayDeque<>();
  private long followedTerm;
  private volatile boolean shared;
  private volatile long offsetNanos =
      ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()) - System.nanoTime();

  long nanos() {
    return System.nanoTime() + offsetNanos;
  }

  /** Whether this clock has been the fleet's, which a newcomer's has not. */
  boolean isShared() {
    return shared;
  }

  void share() {
    shared = true;
  }

  /**
   * Takes a reading of a leader's clock. Delay only makes one older, so the highest is the best.
   */
  synchronized void follow(long term, long fleetNanos) {
    if (term != followedTerm) {
      offsets.clear();
      followedTerm = term;
    }
    offsets.addLast(fleetNanos - System.nanoTime());
    if (offsets.size() > SAMPLES) {
      offsets.removeFirst();
    }
    offsetNanos = Collections.max(offsets);
    share();
  }
}
