package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.loadctl.traffic.format.Envelope;
import io.netty.channel.EventLoop;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/** The transport of any protocol that sends requests over TCP. */
public final class RequestTransport implements Transport {
  private final Tunnel tunnel;
  private final RequestSettings settings;
  private final Envelope.@Nullable Factory envelope;
  private final SocketFactory sockets;

  /** Makes a protocol's socket, not yet connected. All sender threads call it. */
  public interface SocketFactory {
    /**
     * Makes one.
     *
     * @param number as in {@link Transport#connect}
     */
    ExchangeSocket create(Tunnel tunnel, int number, Connection.Listener listener);
  }

  /** Looks the target up and reads certificates, which may block. */
  public RequestTransport(
      TransportContext context,
      RequestSettings settings,
      Envelope.@Nullable Factory envelope,
      SocketFactory sockets)
      throws IOException {
    this.tunnel = new Tunnel(context);
    this.settings = settings;
    this.envelope = envelope;
    this.sockets = sockets;
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    RequestConnection connection =
        new RequestConnection(
            settings,
            loop,
            events -> {
              ExchangeSocket socket = sockets.create(tunnel, number, events);
              socket.dial(tunnel.dial(loop, number));
              return socket;
            },
            listener);
    connection.dial();
    return connection;
  }

  @Override
  public Envelope.@Nullable Factory envelope() {
    return envelope;
  }

  @Override
  public boolean resends() {
    return settings.policy() == FailurePolicy.UNTIL_TARGET_WAIT;
  }

  @Override
  public boolean resendsOnce() {
    return true;
  }
}
