package io.loadctl.agent.transport.relp;

import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.tunnel.Tunnel;
import io.netty.channel.EventLoop;
import java.io.IOException;

/** RELP, plain or inside TLS. */
public final class RelpTransport implements Transport {
  private static final int DEFAULT_WINDOW = 1024;

  private final Tunnel tunnel;
  private final int window;
  private final OversizedMessages oversized = new OversizedMessages();

  public RelpTransport(Route route) throws IOException {
    int asked = route.stream().getWire().getRelpWindow();
    window = asked == 0 ? DEFAULT_WINDOW : asked;
    tunnel = new Tunnel(route);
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
