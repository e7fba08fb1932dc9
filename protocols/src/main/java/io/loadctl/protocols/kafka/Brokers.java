package io.loadctl.protocols.kafka;

import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.apache.kafka.clients.CommonClientConfigs;
import org.apache.kafka.common.Node;
import org.apache.kafka.common.config.SaslConfigs;
import org.apache.kafka.common.config.SslConfigs;
import org.jspecify.annotations.Nullable;

/**
 * The way to one Kafka cluster.
 *
 * @param target names the brokers to ask first
 * @param tls of {@link ClientTls#withJdk}; null for plain TCP
 * @param source the local address, or null for the system's choice
 */
record Brokers(
    Target target,
    AllowList allowed,
    @Nullable ClientTls tls,
    @Nullable SaslLogin login,
    @Nullable InetSocketAddress source) {
  /**
   * Looks up the brokers of the URL, which may block. One that is not allowed is a mistake; one
   * whose name is unknown is left out while there are others, as Kafka's tools do.
   */
  List<InetSocketAddress> bootstrap() throws IOException {
    List<InetSocketAddress> found = new ArrayList<>();
    for (Target.HostPort broker : target.hosts()) {
      if (!new InetSocketAddress(broker.host(), broker.port()).isUnresolved()) {
        found.add(allowed.resolve(broker.host(), broker.port()).get(0));
      }
    }
    return found.isEmpty() ? allowed.resolve(target.host(), target.port()) : found;
  }

  /** Checks a broker that the cluster has named, which may block. */
  void check(Node broker) throws IOException {
    try {
      allowed.resolve(broker.host(), broker.port());
    } catch (IOException e) {
      throw new IOException(advertised(broker.host(), broker.port(), e), e);
    }
  }

  static String advertised(String host, int port, IOException problem) {
    return "the cluster advertises the broker "
        + new Target.HostPort(host, port)
        + ": "
        + problem.getMessage();
  }

  /** The settings that a producer and a consumer share. */
  Map<String, Object> settings() {
    Map<String, Object> settings = new HashMap<>();
    settings.put(
        CommonClientConfigs.BOOTSTRAP_SERVERS_CONFIG,
        target.hosts().stream().map(Target.HostPort::toString).toList());
    settings.put(CommonClientConfigs.CLIENT_ID_CONFIG, "loadctl");
    settings.put(CommonClientConfigs.ENABLE_METRICS_PUSH_CONFIG, false);
    settings.put(CommonClientConfigs.METRIC_REPORTER_CLASSES_CONFIG, List.of());
    settings.put(
        CommonClientConfigs.SECURITY_PROTOCOL_CONFIG,
        (login == null ? "" : "SASL_") + (tls == null ? "PLAINTEXT" : "SSL"));
    if (tls != null) {
      settings.put(SslConfigs.SSL_ENGINE_FACTORY_CLASS_CONFIG, TlsEngines.class);
      settings.put(TlsEngines.SETTING, tls);
    }
    if (login != null) {
      settings.put(SaslConfigs.SASL_MECHANISM, login.mechanism());
      settings.put(SaslConfigs.SASL_JAAS_CONFIG, login.jaas());
    }
    return settings;
  }
}
