package io.loadctl.coordinator.cluster;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** A cluster of one, which is its own majority. */
final class LoneCluster implements Cluster {
  private final Map<String, ReplicatedMap> maps = new ConcurrentHashMap<>();
  private final FleetTime time = new FleetTime();

  @Override
  public boolean isLeader() {
    return true;
  }

  @Override
  public boolean hasMajority() {
    return true;
  }

  @Override
  public long fleetNanos() {
    return time.nanos();
  }

  @Override
  public ReplicatedMap map(String name) {
    return maps.computeIfAbsent(name, unused -> new LocalMap());
  }
}
