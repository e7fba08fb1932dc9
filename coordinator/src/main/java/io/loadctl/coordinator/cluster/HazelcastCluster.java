package io.loadctl.coordinator.cluster;

import io.grpc.Channel;
import io.grpc.Server;
import io.grpc.ServerServiceDefinition;
import io.loadctl.coordinator.access.GuardedServer;
import io.loadctl.coordinator.access.Role;
import io.loadctl.runtime.wire.HostPort;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.net.ServerSocket;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.ScheduledExecutorService;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One of three or more coordinators. Hazelcast says who is there and keeps the maps; it has no
 * consensus, so the right to lead is tested in rounds over the members' relay ports.
 */
public final class HazelcastCluster implements Membership {
  private static final Logger LOG = LoggerFactory.getLogger(HazelcastCluster.class);
  private static final long STEP_MILLIS = 100;

  private final ClusterSettings settings;
  private final ScheduledExecutorService thread = Threads.single("cluster");
  private final ClusterKeys keys;
  private final HazelcastMember hazelcast;
  private final FleetTime time = new FleetTime();
  private final PeerChannels channels;
  private final Voter voter;
  private final Election election;
  private @Nullable Server relay;
  private List<HostPort> announced = List.of();

  public HazelcastCluster(ClusterSettings settings) {
    this.settings = settings;
    this.keys = new ClusterKeys(settings.access());
    this.hazelcast = new HazelcastMember(keys);
    this.channels = new PeerChannels(settings.access().relayToken());
    this.voter = new Voter(this::oldest, time);
    this.election = new Election(settings, voter, time, channels);
  }

  @Override
  public void join(List<ServerServiceDefinition> services, TermListener listener)
      throws IOException {
    GuardedServer builder =
        settings
            .access()
            .forRelay()
            .server(new InetSocketAddress(settings.listen().getAddress(), settings.relayPort()))
            .serve(voter, Role.OPERATOR);
    services.forEach(service -> builder.serve(service, Role.OPERATOR));
    // Hazelcast binds in the background, too late to refuse a port that is taken.
    try (ServerSocket probe = new ServerSocket()) {
      try {
        probe.setReuseAddress(true);
        probe.bind(settings.listen());
      } catch (IOException e) {
        String reason = String.valueOf(e.getMessage()).toLowerCase(Locale.ROOT);
        throw new IOException(
            "cannot listen on " + HostPort.of(settings.listen()) + ": " + reason, e);
      }
      relay = builder.start();
    }
    int relayPort = relay.getPort();
    Threads.every(thread, STEP_MILLIS, () -> step(relayPort, listener));
  }

  private void step(int relayPort, TermListener listener) {
    List<HazelcastMember.Peer> members = hazelcast.members();
    channels.update(members);
    announce(members.stream().map(HazelcastMember.Peer::address).toList());
    election.step(members, listener);
    try {
      hazelcast.ensureRunning(
          () -> HazelcastConfig.of(settings, RelayAddress.announce(settings, relayPort, keys)));
    } catch (IllegalStateException e) {
      LOG.warn("cannot join the cluster, and will try again: {}", e.getMessage());
    }
  }

  private void announce(List<HostPort> members) {
    if (!members.equals(announced)) {
      announced = members;
      String minority = members.size() < majority() ? ", which is no majority" : "";
      LOG.info(
          "{} of {} coordinators are in touch{}: {}",
          members.size(),
          settings.size(),
          minority,
          members);
    }
  }

  private String oldest() {
    return hazelcast.members().stream().findFirst().map(HazelcastMember.Peer::id).orElse("");
  }

  @Override
  public boolean isLeader() {
    return election.leads();
  }

  @Override
  public boolean hasMajority() {
    return isLeader() || leader().isPresent();
  }

  @Override
  public int majority() {
    return settings.majority();
  }

  @Override
  public Optional<Channel> leader() {
    String oldest = oldest();
    return voter.follows(oldest, settings.silence()) ? channels.to(oldest) : Optional.empty();
  }

  @Override
  public List<Channel> peers() {
    return channels.all();
  }

  @Override
  public long fleetNanos() {
    return time.nanos();
  }

  @Override
  public ReplicatedMap map(String name) {
    return hazelcast.map(name);
  }

  @Override
  public void close() {
    Threads.stop(thread, 500);
    if (relay != null) {
      relay.shutdownNow();
    }
    channels.close();
    hazelcast.close();
  }
}
