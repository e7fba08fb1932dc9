package io.loadctl.protocols.transport.http;

import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.request.RequestTransport;
import java.io.IOException;

/** HTTP/1.1, plain or inside TLS. */
public final class HttpTransport {
  private HttpTransport() {}

  public static Transport of(TransportContext context, HttpDialect dialect) throws IOException {
    HttpEndpoint endpoint =
        new HttpEndpoint(context.target(), context.stream(), System::getenv, dialect);
    return new RequestTransport(
        context,
        endpoint.settings(),
        dialect.envelope(),
        (tunnel, number, listener) -> new HttpSocket(tunnel, endpoint, number, listener));
  }
}
