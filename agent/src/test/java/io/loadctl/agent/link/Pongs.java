package io.loadctl.agent.link;

import io.loadctl.proto.v1.Pong;

/** Lets a test in another package correct a {@link FleetClock}. */
public final class Pongs {
  private Pongs() {}

  /** As an answer that took no time. */
  public static void setFleetTime(FleetClock clock, long fleetNanos) {
    clock.observe(
        Pong.newBuilder().setSentAtNanos(clock.monotonicNanos()).setFleetNanos(fleetNanos).build());
  }
}
