package io.loadctl.protocols.relp;

import io.loadctl.protocols.transport.Connection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.netty.channel.EventLoop;
import java.io.IOException;

/** RELP, plain or inside TLS. */
final class RelpTransport implements Transport {
  private static final int DEFAULT_WINDOW = 1024;

  private final Tunnel tunnel;
  private final int window;
  private final OversizedMessages oversized = new OversizedMessages();

  RelpTransport(TransportContext context) throws IOException {
    int asked = context.stream().getWire().getRelpWindow();
    window = asked == 0 ? DEFAULT_WINDOW : asked;
    tunnel = new Tunnel(context);
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    return new RelpConnection(tunnel, window, oversized, listener).dial(tunnel.dial(loop, number));
  }

  @Override
  public boolean resends() {
    return true;
  }
}
