package io.loadctl.coordinator.cluster;

import com.hazelcast.config.AdvancedNetworkConfig;
import com.hazelcast.config.ClassFilter;
import com.hazelcast.config.Config;
import com.hazelcast.config.JavaSerializationFilterConfig;
import com.hazelcast.config.JoinConfig;
import com.hazelcast.config.MapConfig;
import com.hazelcast.config.MergePolicyConfig;
import com.hazelcast.config.SerializationConfig;
import com.hazelcast.config.ServerSocketEndpointConfig;
import com.hazelcast.config.SocketInterceptorConfig;
import com.hazelcast.config.SplitBrainProtectionConfig;
import com.hazelcast.instance.EndpointQualifier;
import com.hazelcast.instance.impl.DefaultNodeContext;
import com.hazelcast.instance.impl.DefaultNodeExtension;
import com.hazelcast.instance.impl.Node;
import com.hazelcast.instance.impl.NodeContext;
import com.hazelcast.instance.impl.NodeExtension;
import com.hazelcast.nio.MemberSocketInterceptor;
import com.hazelcast.spi.MemberAddressProvider;
import com.hazelcast.spi.merge.DiscardMergePolicy;
import java.net.InetSocketAddress;
import java.util.Map;

/** Hazelcast, set up for a handful of members, a few small maps and no trust in the network. */
final class HazelcastConfig {
  static final String RELAY = "relay";
  private static final String MAJORITY = "majority";

  private HazelcastConfig() {}

  static Config of(ClusterSettings settings, String relay) {
    Config config = new Config().setClusterName("loadctl");
    config.getMemberAttributeConfig().setAttribute(RELAY, relay);
    config.getMetricsConfig().setEnabled(false);
    config.getJetConfig().setEnabled(false);
    config.getManagementCenterConfig().setDataAccessEnabled(false);
    properties(config, settings);
    network(config.getAdvancedNetworkConfig(), settings);
    serialization(config.getSerializationConfig());
    config.addSplitBrainProtectionConfig(
        new SplitBrainProtectionConfig(MAJORITY, true, settings.majority()));
    // A minority cannot have written anything, so it has nothing to bring to a merge.
    config.addMapConfig(
        new MapConfig("*")
            .setBackupCount(settings.size() - 1)
            .setSplitBrainProtectionName(MAJORITY)
            .setMergePolicyConfig(new MergePolicyConfig(DiscardMergePolicy.class.getName(), 100)));
    return config;
  }

  /** Hazelcast Community calls an interceptor for each connection, but has none of its own. */
  static NodeContext guardedBy(MemberSocketInterceptor handshake) {
    return new DefaultNodeContext() {
      @Override
      public NodeExtension createNodeExtension(Node member) {
        return new DefaultNodeExtension(member) {
          @Override
          public MemberSocketInterceptor getSocketInterceptor(EndpointQualifier endpoint) {
            return handshake;
          }
        };
      }
    };
  }

  private static void properties(Config config, ClusterSettings settings) {
    long silence = settings.silence().toSeconds();
    Map<String, Object> properties =
        Map.ofEntries(
            Map.entry("phone.home.enabled", false),
            Map.entry("socket.bind.any", false),
            Map.entry("discovery.enabled", true),
            Map.entry("logging.type", "slf4j"),
            Map.entry("shutdownhook.enabled", false),
            Map.entry("health.monitoring.level", "OFF"),
            Map.entry("slow.operation.detector.enabled", false),
            Map.entry("partition.count", 7),
            Map.entry("io.thread.count", 1),
            Map.entry("event.thread.count", 2),
            Map.entry("operation.thread.count", 2),
            Map.entry("heartbeat.interval.seconds", 1),
            Map.entry("max.no.heartbeat.seconds", silence),
            // Also how often a claim is tried, at first without a pause. It must outlast the time
            // that the others take to miss the old master, or the survivors split.
            Map.entry("mastership.claim.timeout.seconds", 20 * silence),
            Map.entry("member.list.publish.interval.seconds", silence),
            Map.entry("partition.table.send.interval", silence),
            Map.entry("partition.migration.timeout", 4 * silence),
            Map.entry("wait.seconds.before.join", 0),
            Map.entry("max.join.seconds", 10 * silence),
            Map.entry("max.join.merge.target.seconds", 2 * silence),
            Map.entry("merge.first.run.delay.seconds", 1),
            Map.entry("merge.next.run.delay.seconds", 1),
            Map.entry("graceful.shutdown.max.wait", silence),
            Map.entry("operation.call.timeout.millis", 2000 * silence),
            Map.entry("operation.backup.timeout.millis", 500 * silence),
            Map.entry("operation.fail.on.indeterminate.state", true),
            Map.entry("invocation.retry.pause.millis", 100),
            Map.entry("invocation.max.retry.count", 20 * silence));
    properties.forEach((name, value) -> config.setProperty("hazelcast." + name, value.toString()));
  }

  /** With only a member endpoint, the port speaks neither the client protocol nor REST. */
  private static void network(AdvancedNetworkConfig network, ClusterSettings settings) {
    InetSocketAddress listen = settings.listen();
    ServerSocketEndpointConfig members =
        new ServerSocketEndpointConfig().setPort(listen.getPort()).setPortAutoIncrement(false);
    members.setSocketInterceptorConfig(new SocketInterceptorConfig().setEnabled(true));
    members.setReuseAddress(true).setSocketConnectTimeoutSeconds(2);
    network.setEnabled(true).setMemberEndpointConfig(members);
    network.getMemberAddressProviderConfig().setEnabled(true).setImplementation(new Fixed(listen));
    JoinConfig join = network.getJoin();
    join.getMulticastConfig().setEnabled(false);
    join.getAutoDetectionConfig().setEnabled(false);
    join.getTcpIpConfig().setConnectionTimeoutSeconds(2);
    join.getDiscoveryConfig()
        .setDiscoveryServiceProvider(all -> new PeerDiscovery(settings.peers()));
  }

  /**
   * We store only strings and byte arrays. Hazelcast itself sends its exceptions in Java's
   * serialization, and retries depend on them, so those classes alone are let through.
   */
  private static void serialization(SerializationConfig serialization) {
    ClassFilter exceptions =
        new ClassFilter()
            .addPackages(
                "com.hazelcast.spi.exception",
                "com.hazelcast.core",
                "com.hazelcast.splitbrainprotection",
                "com.hazelcast.partition")
            .addClasses(
                "com.hazelcast.cluster.Address",
                "java.lang.Throwable",
                "java.lang.Exception",
                "java.lang.RuntimeException",
                "java.lang.IllegalStateException",
                "java.lang.IllegalArgumentException",
                "java.lang.StackTraceElement",
                "[Ljava.lang.StackTraceElement;",
                "java.util.concurrent.ExecutionException",
                "java.util.concurrent.TimeoutException",
                "java.util.Collections$EmptyList");
    serialization.setJavaSerializationFilterConfig(only(exceptions));
    // An empty list would allow everything.
    serialization
        .getCompactSerializationConfig()
        .setZeroConfigFilter(only(new ClassFilter().addClasses("none")));
  }

  private static JavaSerializationFilterConfig only(ClassFilter allowed) {
    return new JavaSerializationFilterConfig().setDefaultsDisabled(true).setWhitelist(allowed);
  }

  /** Binds and announces exactly one address. */
  private record Fixed(InetSocketAddress address) implements MemberAddressProvider {
    @Override
    public InetSocketAddress getBindAddress() {
      return new InetSocketAddress(address.getAddress().getHostAddress(), address.getPort());
    }

    @Override
    public InetSocketAddress getBindAddress(EndpointQualifier endpoint) {
      return getBindAddress();
    }

    @Override
    public InetSocketAddress getPublicAddress() {
      return getBindAddress();
    }

    @Override
    public InetSocketAddress getPublicAddress(EndpointQualifier endpoint) {
      return getBindAddress();
    }
  }
}
