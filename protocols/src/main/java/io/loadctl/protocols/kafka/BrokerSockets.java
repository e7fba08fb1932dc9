package io.loadctl.protocols.kafka;

import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.channels.SocketChannel;
import java.util.HashMap;
import java.util.Map;
import org.apache.kafka.clients.ClientUtils;
import org.apache.kafka.common.config.AbstractConfig;
import org.apache.kafka.common.metrics.Metrics;
import org.apache.kafka.common.network.ChannelState;
import org.apache.kafka.common.network.NetworkSend;
import org.apache.kafka.common.network.Selector;
import org.apache.kafka.common.utils.Time;
import org.apache.kafka.common.utils.internals.LogContext;
import org.jspecify.annotations.Nullable;

/**
 * The sockets of one Kafka client. The client connects to whatever the brokers advertise, at any
 * time, and has no setting to limit that; so each address is checked here, just before it is used.
 * It also keeps why connections end, which the client would only log. The client's network thread
 * calls it; any thread may ask for the problems.
 */
final class BrokerSockets extends Selector {
  /** No broker's answer is that large; a TLS alert or HTTP's "HTTP", read as a size, would be. */
  private static final int MAX_ANSWER_BYTES = 128 << 20;

  private static final long MAX_IDLE_MILLIS = 540_000;

  private final Brokers brokers;
  private final Map<String, String> addresses = new HashMap<>();
  private long lastSendBytes;
  private volatile int failures;
  private volatile @Nullable String problem;
  private volatile @Nullable String forbidden;

  BrokerSockets(Brokers brokers, AbstractConfig config) {
    super(
        MAX_ANSWER_BYTES,
        MAX_IDLE_MILLIS,
        new Metrics(),
        Time.SYSTEM,
        "loadctl",
        Map.of(),
        /* metricsPerConnection= */ false,
        ClientUtils.createChannelBuilder(config, Time.SYSTEM, new LogContext()),
        new LogContext());
    this.brokers = brokers;
  }

  /** Why a connection last failed; null if none has. */
  @Nullable String problem() {
    return problem;
  }

  /** How many connections have failed. */
  int failures() {
    return failures;
  }

  /** Names an advertised broker that the allow-list has refused, or is null. */
  @Nullable String forbidden() {
    return forbidden;
  }

  /** The size of the request that was given to {@link #send} last. */
  long lastSendBytes() {
    return lastSendBytes;
  }

  @Override
  public void connect(String id, InetSocketAddress address, int sendBytes, int receiveBytes)
      throws IOException {
    addresses.put(id, new Target.HostPort(address.getHostString(), address.getPort()).toString());
    InetSocketAddress allowed = allowed(address);
    try {
      super.connect(id, allowed, sendBytes, receiveBytes);
    } catch (IOException e) {
      failed(id, ChannelState.NOT_CONNECTED);
      throw e;
    }
  }

  @Override
  protected boolean doConnect(SocketChannel channel, InetSocketAddress address) throws IOException {
    if (brokers.source() != null) {
      channel.bind(brokers.source());
    }
    return super.doConnect(channel, address);
  }

  @Override
  public void send(NetworkSend send) {
    lastSendBytes = send.size();
    super.send(send);
  }

  @Override
  public void poll(long timeoutMillis) throws IOException {
    super.poll(timeoutMillis);
    disconnected().forEach(this::failed);
  }

  /** The address itself, or else one of the same name that is allowed. */
  private InetSocketAddress allowed(InetSocketAddress address) throws IOException {
    try {
      brokers.allowed().resolve(address.getAddress().getHostAddress(), address.getPort());
      return address;
    } catch (IOException notListed) {
      try {
        return brokers.allowed().resolve(address.getHostString(), address.getPort()).get(0);
      } catch (IOException e) {
        forbidden = Brokers.advertised(address.getHostString(), address.getPort(), notListed);
        throw e;
      }
    }
  }

  // Only the network thread writes the counter.
  @SuppressWarnings("NonAtomicVolatileUpdate")
  private void failed(String id, ChannelState end) {
    String broker = "the broker " + addresses.get(id);
    switch (end.state()) {
      case EXPIRED, LOCAL_CLOSE -> {
        return;
      }
      case NOT_CONNECTED -> problem = broker + " takes no connection";
      case AUTHENTICATION_FAILED -> problem = KafkaProblems.of(end.exception());
      default -> problem = broker + " closed the connection; it may be down, or expect TLS or SASL";
    }
    failures++;
  }
}
