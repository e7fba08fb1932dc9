package io.loadctl.runtime.link;

import io.loadctl.proto.v1.Ping;
import io.loadctl.proto.v1.Pong;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayDeque;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.function.LongSupplier;

/**
 * The fleet's clock, from the quickest of the recent pings; until the first, the wall clock. Any
 * thread may read it, at no cost.
 *
 * <p>A pong only bounds the fleet's time, to within its round trip. Where the wall clock lies in
 * those bounds it is the better guess: on one host it is exact, and NTP beats a busy stream.
 */
public final class FleetClock {
  private static final int RECENT = 8;

  private final LongSupplier monotonic;
  private final LongSupplier wall;
  private final Deque<Bounds> recent = new ArrayDeque<>();
  private volatile Estimate estimate;

  /** Of the fleet's clock minus the monotonic one. */
  private record Bounds(long least, long most) {
    long width() {
      return most - least;
    }
  }

  private record Estimate(long aheadOfMonotonic, long aheadOfWall, long uncertainty) {}

  public FleetClock() {
    this(Monotonic::nanos, () -> ChronoUnit.NANOS.between(Instant.EPOCH, Instant.now()));
  }

  /** On other clocks than the process's, both in nanoseconds. */
  public FleetClock(LongSupplier monotonic, LongSupplier wall) {
    this.monotonic = monotonic;
    this.wall = wall;
    estimate = new Estimate(wallAhead(), 0, 0);
  }

  /** The monotonic clock that it is measured against. */
  public long monotonicNanos() {
    return monotonic.getAsLong();
  }

  /** Nanoseconds since 1970. */
  public long nowNanos() {
    return monotonic.getAsLong() + estimate.aheadOfMonotonic;
  }

  /** An instant of the fleet's on the {@link Monotonic} clock. */
  public long toMonotonic(long fleetNanos) {
    return fleetNanos - estimate.aheadOfMonotonic;
  }

  /** The fleet's clock minus the wall clock. */
  public long offsetNanos() {
    return estimate.aheadOfWall;
  }

  /** How far off it may be. */
  public long uncertaintyNanos() {
    return estimate.uncertainty;
  }

  Ping ping() {
    return Ping.newBuilder().setSentAtNanos(monotonic.getAsLong()).build();
  }

  public synchronized void observe(Pong pong) {
    Bounds latest =
        new Bounds(
            pong.getFleetNanos() - monotonic.getAsLong(),
            pong.getFleetNanos() - pong.getSentAtNanos());
    // What contradicts the latest pong was measured before a clock jumped or drifted.
    recent.removeIf(old -> old.most < latest.least || old.least > latest.most);
    recent.addLast(latest);
    if (recent.size() > RECENT) {
      recent.removeFirst();
    }
    Bounds best = Collections.min(recent, Comparator.comparingLong(Bounds::width));
    long byWall = wallAhead();
    long ahead =
        byWall >= best.least && byWall <= best.most ? byWall : best.least + best.width() / 2;
    estimate = new Estimate(ahead, ahead - byWall, Math.max(ahead - best.least, best.most - ahead));
  }

  /** A pause between the two readings can only make it smaller, so the larger of two is right. */
  private long wallAhead() {
    long first = wall.getAsLong() - monotonic.getAsLong();
    return Math.max(first, wall.getAsLong() - monotonic.getAsLong());
  }
}
