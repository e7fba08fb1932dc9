package io.loadctl.runtime.wire;

import io.grpc.ChannelCredentials;
import io.grpc.InsecureChannelCredentials;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.TlsChannelCredentials;
import io.grpc.netty.shaded.io.grpc.netty.NettyChannelBuilder;
import io.grpc.netty.shaded.io.netty.channel.ChannelOption;
import io.grpc.stub.MetadataUtils;
import io.loadctl.proto.Versions;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Executor;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import javax.net.ssl.KeyManager;
import javax.net.ssl.TrustManager;
import org.jspecify.annotations.Nullable;

/**
 * Opens connections to coordinators. It is immutable and holds nothing open, and all its channels
 * share gRPC's threads.
 *
 * <p>To redial, shut a channel down and open another. That looks the name up again, and avoids
 * gRPC's own back-off, which grows longer than a lease.
 */
public final class Dialer {
  private static final int CONNECT_TIMEOUT_MILLIS = 3_000;
  // A name may stand for several coordinators, and a redial must not always pick the same one.
  private static final Map<String, ?> ANY_ADDRESS =
      Map.of(
          "loadBalancingConfig", List.of(Map.of("pick_first", Map.of("shuffleAddressList", true))));

  private final List<HostPort> addresses;
  private final @Nullable String token;
  private final ChannelCredentials credentials;

  /** Without {@code trust} the system's is used; {@code identity} is for mutual TLS. */
  public record Tls(@Nullable TrustManager trust, @Nullable KeyManager identity) {}

  private Dialer(List<HostPort> addresses, @Nullable String token, ChannelCredentials credentials) {
    this.addresses = List.copyOf(addresses);
    this.token = token;
    this.credentials = credentials;
  }

  /** Without a token or TLS. */
  public static Dialer to(List<HostPort> addresses) {
    return new Dialer(addresses, null, InsecureChannelCredentials.create());
  }

  /** As {@link #to(List)}, from {@code HOST:PORT[,...]}. */
  public static Dialer to(String addresses) {
    return to(HostPort.parseAll(addresses));
  }

  public Dialer withToken(@Nullable String token) {
    return new Dialer(addresses, token, credentials);
  }

  public Dialer withTls(Tls tls) {
    TlsChannelCredentials.Builder builder = TlsChannelCredentials.newBuilder();
    if (tls.trust() != null) {
      builder.trustManager(tls.trust());
    }
    if (tls.identity() != null) {
      builder.keyManager(tls.identity());
    }
    return new Dialer(addresses, token, builder.build());
  }

  /**
   * Whether every address is on this host, so that nothing crosses a network. It looks names up.
   */
  public boolean isLoopback() {
    return addresses.stream()
        .map(HostPort::resolve)
        .allMatch(each -> !each.isUnresolved() && each.getAddress().isLoopbackAddress());
  }

  public List<HostPort> addresses() {
    return addresses;
  }

  /** A new connection to one coordinator, which the caller shuts down. */
  public ManagedChannel open(HostPort address) {
    return builder(address).build();
  }

  /**
   * As {@link #open(HostPort)}; answers are handled on the executor and not on a pool of gRPC's.
   */
  public ManagedChannel open(HostPort address, Executor executor) {
    return builder(address).executor(executor).build();
  }

  /** A channel that moves on to the next coordinator whenever one is unavailable. */
  public FailoverChannel open() {
    return new FailoverChannel(this);
  }

  /** Why a call failed, in words, such as {@code connection refused}. */
  public static String reason(Throwable failure) {
    return FailureReasons.of(failure);
  }

  private NettyChannelBuilder builder(HostPort address) {
    boolean literal = address.host().contains(":") || address.host().matches("[\\d.]+");
    NettyChannelBuilder builder =
        literal
            ? NettyChannelBuilder.forAddress(address.resolve(), credentials)
            : NettyChannelBuilder.forTarget("dns:///" + address, credentials)
                .defaultServiceConfig(ANY_ADDRESS);
    Metadata headers = new Metadata();
    headers.put(Wire.PROTOCOL_VERSION, Integer.toString(Versions.VERSION));
    if (token != null) {
      headers.put(Wire.AUTHORIZATION, "Bearer " + token);
    }
    return builder
        .intercept(MetadataUtils.newAttachHeadersInterceptor(headers))
        .disableServiceConfigLookUp()
        .disableRetry()
        .proxyDetector(target -> null)
        .withOption(ChannelOption.CONNECT_TIMEOUT_MILLIS, CONNECT_TIMEOUT_MILLIS)
        .keepAliveTime(Wire.KEEP_ALIVE.toMillis(), TimeUnit.MILLISECONDS)
        .keepAliveTimeout(Wire.KEEP_ALIVE_TIMEOUT.toMillis(), TimeUnit.MILLISECONDS)
        .maxInboundMessageSize(Wire.MAX_MESSAGE_BYTES);
  }

  @Override
  public String toString() {
    return addresses.stream().map(HostPort::toString).collect(Collectors.joining(","));
  }
}
