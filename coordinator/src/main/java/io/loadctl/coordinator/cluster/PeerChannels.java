package io.loadctl.coordinator.cluster;

import io.grpc.Channel;
import io.grpc.ConnectivityState;
import io.grpc.ManagedChannel;
import io.loadctl.runtime.wire.Dialer;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** A channel to each other member's relay port. One thread updates them, and any may use them. */
final class PeerChannels implements AutoCloseable {
  private final Map<String, ManagedChannel> byMember = new ConcurrentHashMap<>();
  private final String token;

  PeerChannels(String token) {
    this.token = token;
  }

  /** Closing the channel to a member that has gone also ends the calls that were relayed to it. */
  void update(List<HazelcastMember.Peer> members) {
    List<String> ids = members.stream().map(HazelcastMember.Peer::id).toList();
    for (String id : List.copyOf(byMember.keySet())) {
      if (!ids.contains(id)) {
        Optional.ofNullable(byMember.remove(id)).ifPresent(ManagedChannel::shutdownNow);
      }
    }
    for (HazelcastMember.Peer member : members) {
      if (!member.local()) {
        ManagedChannel channel = byMember.computeIfAbsent(member.id(), id -> open(member));
        // gRPC's own back-off grows far beyond a lease.
        if (channel.getState(true) == ConnectivityState.TRANSIENT_FAILURE) {
          channel.resetConnectBackoff();
        }
      }
    }
  }

  private ManagedChannel open(HazelcastMember.Peer member) {
    RelayAddress relay = member.relay();
    Dialer dialer = Dialer.to(List.of(relay.address())).withToken(token);
    return (relay.certificate().isEmpty()
            ? dialer
            : dialer.withTls(new Dialer.Tls(new PinnedCertificate(relay), null)))
        .open(relay.address());
  }

  Optional<Channel> to(String member) {
    return Optional.ofNullable(byMember.get(member));
  }

  List<Channel> all() {
    return List.copyOf(byMember.values());
  }

  @Override
  public void close() {
    update(List.of());
  }
}
