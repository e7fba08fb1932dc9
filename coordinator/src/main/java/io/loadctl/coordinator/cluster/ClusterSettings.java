package io.loadctl.coordinator.cluster;

import io.loadctl.coordinator.access.Access;
import io.loadctl.runtime.wire.HostPort;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;

/**
 * How a member finds the others.
 *
 * @param listen Hazelcast's port, on the address by which the others reach this member
 * @param relayPort where members call each other on that address; 0 for any free port
 * @param peers names are looked up again and again, and each of their addresses is tried
 * @param size how many members there are when all are up
 * @param access the tokens that members must share, and the certificate of the relay port
 */
public record ClusterSettings(
    InetSocketAddress listen,
    int relayPort,
    List<HostPort> peers,
    int size,
    Duration lease,
    Access access) {
  /** Hazelcast keeps no more copies of an entry. */
  public static final int MAX_SIZE = 7;

  int majority() {
    return size / 2 + 1;
  }

  /** How long a member may be silent. Most of a lease is left for its successor to take over. */
  Duration silence() {
    return Duration.ofSeconds(Math.max(2, lease.toSeconds() * 3 / 10));
  }
}
