package io.loadctl.agent.transport.http;

import io.loadctl.agent.transport.Connection;
import io.loadctl.agent.transport.Route;
import io.loadctl.agent.transport.Transport;
import io.loadctl.agent.transport.request.RequestTransport;
import io.netty.channel.EventLoop;
import java.io.IOException;

/** HTTP/1.1, plain or inside TLS. */
public final class HttpTransport implements Transport {
  private final Transport requests;

  /** Lines, GELF or {@code _bulk}, as the target's path and the format say. */
  public HttpTransport(Route route) throws IOException {
    requests = open(route, new HttpEndpoint(route.target(), route.stream(), System::getenv));
  }

  /** The transport of any other protocol over HTTP. */
  public static Transport of(Route route, HttpProtocol protocol) throws IOException {
    return open(route, new HttpEndpoint(route.target(), route.stream(), System::getenv, protocol));
  }

  private static Transport open(Route route, HttpEndpoint endpoint) throws IOException {
    return new RequestTransport(
        route,
        endpoint.settings(),
        endpoint.protocol().envelope(),
        (tunnel, number, listener) -> new HttpSocket(tunnel, endpoint, number, listener));
  }

  @Override
  public Connection connect(EventLoop loop, int number, Connection.Listener listener) {
    return requests.connect(loop, number, listener);
  }
}
