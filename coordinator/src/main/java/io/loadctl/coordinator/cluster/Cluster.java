package io.loadctl.coordinator.cluster;

/** One coordinator's view of all coordinators. Any thread may call it. */
public interface Cluster {
  /** A coordinator on its own, which always leads. */
  static Membership alone() {
    return new LoneCluster();
  }

  /** Whether this member leads, as a majority acknowledged a moment ago. It does not block. */
  boolean isLeader();

  /** Whether this member is one of a majority that has a leader, so that maps can be used. */
  boolean hasMajority();

  /** How many members make a majority. */
  default int majority() {
    return 1;
  }

  /** Nanoseconds since 1970 on the clock that all members share. It follows the leader's. */
  long fleetNanos();

  /** The map of this name. Maps live in memory: when all members have stopped, they are empty. */
  ReplicatedMap map(String name);
}
