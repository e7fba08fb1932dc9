package io.loadctl.protocols.transport.tunnel;

import io.loadctl.protocols.transport.StreamConnection;
import io.netty.handler.ssl.SslHandler;
import java.time.Duration;

/** A stream of framed messages behind a PROXY header, inside TLS, or both. */
final class TunnelConnection extends StreamConnection {
  private final Tunnel tunnel;

  TunnelConnection(Tunnel tunnel, Listener listener) {
    super(listener);
    this.tunnel = tunnel;
  }

  @Override
  protected void connected() {
    tunnel.open(channel(), this::opened, this::fail);
  }

  @Override
  protected String describe(Throwable cause) {
    return tunnel.describe(cause);
  }

  @Override
  protected boolean writesInPlace() {
    return !tunnel.isSecure();
  }

  /** Says close_notify and keeps reading: a ticket that met a closed socket would reset it. */
  @Override
  protected void finish() {
    if (tunnel.isSecure()) {
      channel()
          .pipeline()
          .get(SslHandler.class)
          .closeOutbound()
          .addListener(written -> super.finish());
    } else {
      super.finish();
    }
  }

  /** Longer than for TCP, because a busy server may still have those tickets to send. */
  @Override
  protected Duration linger() {
    return tunnel.isSecure() ? Duration.ofSeconds(5) : super.linger();
  }
}
