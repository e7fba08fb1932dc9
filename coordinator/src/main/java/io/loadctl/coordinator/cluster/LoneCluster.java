package io.loadctl.coordinator.cluster;

import io.grpc.Channel;
import io.grpc.ServerServiceDefinition;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;

/** A cluster of one, which is its own majority. */
final class LoneCluster implements Membership {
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

  @Override
  public void join(List<ServerServiceDefinition> services, TermListener listener) {
    listener.beginTerm(new Term(TimeUnit.NANOSECONDS.toMillis(time.nanos()), () -> true));
  }

  @Override
  public Optional<Channel> leader() {
    return Optional.empty();
  }

  @Override
  public List<Channel> peers() {
    return List.of();
  }

  @Override
  public void close() {}
}
