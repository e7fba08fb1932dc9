package io.loadctl.simulation;

import io.grpc.Channel;
import io.grpc.ServerServiceDefinition;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.cluster.ReplicatedMap;
import java.util.List;
import java.util.Optional;

/** What a leader needs of its cluster: the fleet's clock. Elections are the test's to decide. */
record SimulatedMembership(World world) implements Membership {
  @Override
  public long fleetNanos() {
    return world.now();
  }

  @Override
  public boolean isLeader() {
    return true;
  }

  @Override
  public boolean hasMajority() {
    return true;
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
  public ReplicatedMap map(String name) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void join(List<ServerServiceDefinition> services, TermListener listener) {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {}
}
