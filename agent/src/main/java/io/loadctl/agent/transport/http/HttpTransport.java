package io.loadctl.agent.transport.http;

import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.tunnel.Tunnel;
import io.netty.channel.EventLoop;
import java.io.IOException;

/** HTTP/1.1, plain or inside TLS. */
public final class HttpTransport implements Transport {
  private final Tunnel tunnel;
  private final HttpEndpoint endpoint;

  public HttpTransport(Route route) throws IOException {
    tunnel = new Tunnel(route);
    endpoint = new HttpEndpoint(route.target(), route.stream(), System::getenv);
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    HttpConnection connection = new HttpConnection(tunnel, endpoint, loop, number, listener);
    connection.dial();
    return connection;
  }
}
