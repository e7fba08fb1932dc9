package io.loadctl.coordinator.cluster;

import com.hazelcast.cluster.Address;
import com.hazelcast.spi.discovery.DiscoveryNode;
import com.hazelcast.spi.discovery.SimpleDiscoveryNode;
import com.hazelcast.spi.discovery.integration.DiscoveryService;
import io.loadctl.runtime.wire.HostPort;
import java.net.InetAddress;
import java.net.UnknownHostException;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/**
 * Tells Hazelcast where the peers are now. Its own TCP-IP join would take one address for each
 * name, and its Kubernetes join would need a Service of a certain form.
 */
record PeerDiscovery(List<HostPort> peers) implements DiscoveryService {

  @Override
  public Iterable<DiscoveryNode> discoverNodes() {
    List<DiscoveryNode> nodes = new ArrayList<>();
    for (HostPort peer : peers) {
      try {
        for (InetAddress address : InetAddress.getAllByName(peer.host())) {
          InetAddress nameless = InetAddress.getByAddress(address.getAddress());
          nodes.add(new SimpleDiscoveryNode(new Address(nameless, peer.port())));
        }
      } catch (UnknownHostException notYet) {
        // A pod has no name until it runs.
      }
    }
    return nodes;
  }

  @Override
  public Map<String, String> discoverLocalMetadata() {
    return Map.of();
  }

  @Override
  public void start() {}

  @Override
  public void destroy() {}
}
