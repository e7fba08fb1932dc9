package io.loadctl.cli.serve;

import io.loadctl.cli.client.AddressFlags;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.cluster.ClusterSettings;
import io.loadctl.coordinator.cluster.HazelcastCluster;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that make a coordinator one of several. */
final class ClusterOptions {
  @Option(
      names = "--cluster-listen",
      paramLabel = "HOST:PORT",
      description = "Listen here for the other coordinators.")
  private @Nullable String listen;

  @Option(
      names = "--peers",
      paramLabel = "HOST:PORT,...",
      description =
          "Form a cluster with these coordinators. Give the --cluster-listen of each, this one included, or one DNS name for them all.")
  private @Nullable String peers;

  @Option(
      names = "--cluster-size",
      paramLabel = "N",
      description = "Expect this many coordinators. Default: as many as --peers names.")
  private @Nullable Integer size;

  @Option(
      names = "--relay-port",
      paramLabel = "PORT",
      description =
          "Take calls from the other coordinators on this second port. Default: any free one.")
  private int relayPort;

  Membership membership(Access access, Duration lease) {
    return settings(access, lease).<Membership>map(HazelcastCluster::new).orElseGet(Cluster::alone);
  }

  /** Empty for a coordinator on its own. */
  Optional<ClusterSettings> settings(Access access, Duration lease) {
    if (listen == null && peers == null && size == null) {
      return Optional.empty();
    }
    if (listen == null || peers == null) {
      throw new BadInputException("a cluster needs both --cluster-listen and --peers");
    }
    InetSocketAddress own = AddressFlags.resolve("--cluster-listen", listen);
    access.checkListen("--cluster-listen", own);
    if (own.getAddress().isAnyLocalAddress() || own.getPort() == 0) {
      throw new BadInputException(
          "--cluster-listen",
          "give the one address and port by which the others reach this coordinator");
    }
    if (relayPort < 0 || relayPort > 65_535) {
      throw new BadInputException("--relay-port", "a port is from 0 to 65535");
    }
    List<HostPort> all = AddressFlags.parseAll("--peers", peers);
    int members = size == null ? count(all, own) : size;
    if (members == 1) {
      return Optional.empty();
    }
    if (members < 3 || members > ClusterSettings.MAX_SIZE) {
      throw new BadInputException(
          size == null ? "--peers" : "--cluster-size",
          "a cluster has 3 to 7 coordinators, not "
              + members
              + "; with 2, the loss of either would stop both");
    }
    return Optional.of(new ClusterSettings(own, relayPort, all, members, lease, access));
  }

  /** Too low a count would let two halves both lead, so it is never guessed from a name. */
  private static int count(List<HostPort> peers, InetSocketAddress own) {
    if (peers.stream().allMatch(peer -> peer.host().matches("localhost|[\\d.]+|.*:.*"))) {
      boolean listed = peers.stream().anyMatch(peer -> peer.resolve().equals(own));
      return peers.size() + (listed ? 0 : 1);
    }
    if (peers.size() == 1) {
      throw new BadInputException(
          "--peers",
          "one name may stand for several coordinators; say how many with --cluster-size");
    }
    return peers.size();
  }
}
