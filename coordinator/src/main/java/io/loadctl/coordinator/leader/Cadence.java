package io.loadctl.coordinator.leader;

import java.time.Duration;

/**
 * How often a fleet's agents must be heard. Both times grow with a large fleet, so that the
 * leader's work for each second does not.
 *
 * @param heartbeatNanos between the heartbeats of an agent that has a run
 */
record Cadence(long leaseNanos, long heartbeatNanos) {
  private static final int LARGE_FLEET = 1000;
  private static final long LEASE_NANOS_PER_AGENT = 10_000_000;
  private static final long HEARTBEAT_NANOS_PER_AGENT = 1_000_000;

  static Cadence of(Duration lease, int agents) {
    long least = agents > LARGE_FLEET ? agents * LEASE_NANOS_PER_AGENT : 0;
    return new Cadence(
        Math.max(lease.toNanos(), least),
        Math.max(agents, LARGE_FLEET) * HEARTBEAT_NANOS_PER_AGENT);
  }
}
