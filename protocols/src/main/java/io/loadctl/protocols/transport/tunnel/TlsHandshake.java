package io.loadctl.protocols.transport.tunnel;

import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.TlsFailures;
import io.loadctl.protocols.transport.LoopTasks;
import io.netty.channel.Channel;
import io.netty.channel.ChannelHandlerContext;
import io.netty.channel.ChannelInboundHandlerAdapter;
import io.netty.handler.ssl.SslHandler;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/**
 * One connection's TLS handshake, up to the server's verdict on the client's certificate.
 *
 * <p>In TLS 1.3 the client is done before the server has seen that certificate, and what it writes
 * to a server that then refuses it would count as sent. So where one was asked for, the connection
 * waits for the server's next record (a session ticket or an alert), and a moment more for servers
 * that check names after the handshake. Once one connection is accepted, the others do not wait.
 */
// Timers and closes are not waited for: each step checks that the handshake is still undecided.
@SuppressWarnings("FutureReturnValueIgnored")
final class TlsHandshake {
  private static final long SILENT_SERVER_MILLIS = 2_000;
  private static final long MOMENT_MILLIS = 100;
  private static final Set<String> VAGUE =
      Set.of(TlsFailures.CERTIFICATE_REFUSED, TlsFailures.HANDSHAKE_REFUSED);

  private final ClientTls tls;
  private final AtomicBoolean accepted;
  private final Runnable ready;
  private final Consumer<String> failed;
  private boolean decided;

  TlsHandshake(ClientTls tls, AtomicBoolean accepted, Runnable ready, Consumer<String> failed) {
    this.tls = tls;
    this.accepted = accepted;
    this.ready = ready;
    this.failed = failed;
  }

  void begin(Channel channel, String host, int port) {
    SslHandler handler = tls.newHandler(channel.alloc(), host, port);
    handler.setHandshakeTimeoutMillis(Tunnel.HANDSHAKE_TIMEOUT.toMillis());
    handler.setCloseNotifyFlushTimeoutMillis(MOMENT_MILLIS);
    // A whole batch is encrypted into one buffer, not into one for each record.
    handler.setWrapDataSize(0);
    channel.pipeline().addFirst(handler, new Errors(handler));
    channel.closeFuture().addListener(closed -> refuse(hungUp(handler)));
    // After its close_notify the server reads no more, so nothing may be counted as sent.
    handler.sslCloseFuture().addListener(closed -> channel.close());
    handler
        .handshakeFuture()
        .addListener(
            done -> {
              if (done.isSuccess()) {
                LoopTasks.of(channel).now(() -> awaitVerdict(channel, handler));
              } else {
                refuse(explain(done.cause(), handler));
              }
            });
  }

  private void awaitVerdict(Channel channel, SslHandler handler) {
    if (!tls.wasAskedForCertificate(handler.engine()) || accepted.get()) {
      accept();
    } else if (!handler.engine().getSession().getProtocol().equals("TLSv1.3")) {
      acceptAfter(channel, MOMENT_MILLIS);
    } else {
      acceptAfter(channel, SILENT_SERVER_MILLIS);
      channel
          .pipeline()
          .addFirst(
              new ChannelInboundHandlerAdapter() {
                @Override
                public void channelRead(ChannelHandlerContext context, Object record) {
                  acceptAfter(channel, MOMENT_MILLIS);
                  context.fireChannelRead(record).pipeline().remove(this);
                }
              });
    }
  }

  private void acceptAfter(Channel channel, long millis) {
    LoopTasks.of(channel).after(TimeUnit.MILLISECONDS.toNanos(millis), this::accept);
  }

  private void accept() {
    if (!decided) {
      decided = true;
      accepted.set(true);
      ready.run();
    }
  }

  private void refuse(String why) {
    if (!decided) {
      decided = true;
      failed.accept(why);
    }
  }

  private String explain(Throwable cause, SslHandler handler) {
    // These alerts do not say whether a certificate was wrong or missing, but we know.
    boolean asked = tls.wasAskedForCertificate(handler.engine());
    return TlsFailures.explain(cause)
        .filter(words -> !(asked && VAGUE.contains(words)))
        .orElseGet(() -> hungUp(handler));
  }

  private String hungUp(SslHandler handler) {
    if (!tls.wasAskedForCertificate(handler.engine())) {
      return "it hung up during the TLS handshake; does it speak TLS on this port?";
    }
    return tls.hasCertificate() ? TlsFailures.CERTIFICATE_REFUSED : TlsFailures.CERTIFICATE_MISSING;
  }

  /** Words an alert or a reset that comes before the verdict. */
  private final class Errors extends ChannelInboundHandlerAdapter {
    private final SslHandler handler;

    Errors(SslHandler handler) {
      this.handler = handler;
    }

    @Override
    public void exceptionCaught(ChannelHandlerContext context, Throwable cause) {
      if (!(cause instanceof Error)) {
        refuse(explain(cause, handler));
      }
      context.fireExceptionCaught(cause);
    }
  }
}
