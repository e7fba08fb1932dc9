package io.loadctl.protocols.transport.tunnel;

import io.loadctl.proto.v1.WireSpec;
import io.loadctl.protocols.tls.ClientTls;
import io.loadctl.protocols.tls.TlsFailures;
import io.loadctl.protocols.transport.Addresses;
import io.loadctl.protocols.transport.Dial;
import io.loadctl.protocols.transport.Problems;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import io.netty.channel.Channel;
import io.netty.channel.EventLoop;
import java.io.IOException;
import java.time.Duration;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** TCP to one target, with the PROXY header and the TLS that its stream asks for. Thread-safe. */
public final class Tunnel {
  /** How long a target may take to answer a handshake: less than a sender gives the whole dial. */
  public static final Duration HANDSHAKE_TIMEOUT = Duration.ofSeconds(8);

  private final Addresses addresses;
  private final Target target;
  private final String proxyProtocol;
  private final @Nullable ClientTls tls;
  private final AtomicBoolean accepted = new AtomicBoolean();

  /** Looks the target up and reads certificates, which may block. */
  public Tunnel(TransportContext context) throws IOException {
    WireSpec wire = context.stream().getWire();
    addresses = new Addresses(context);
    target = context.target();
    proxyProtocol = wire.getProxyProtocol();
    try {
      ClientTls usual =
          target.scheme().usesTls() ? ClientTls.of(wire.getTls(), context.files()) : null;
      tls =
          usual != null && target.protocol().has(Protocol.Trait.HTTP2) ? usual.withHttp2() : usual;
    } catch (BadInputException e) {
      throw new IOException(e.getMessage(), e);
    }
  }

  /** The transport that writes framed messages straight into this tunnel. */
  public Transport stream() {
    return (loop, number, listener) ->
        new TunnelConnection(this, listener).dial(dial(loop, number));
  }

  public Dial dial(EventLoop loop, int number) {
    return addresses.tcp(loop, number);
  }

  /** Prepares a channel that has just connected, and then calls one of the two. */
  public void open(Channel channel, Runnable ready, Consumer<String> failed) {
    if (!proxyProtocol.isEmpty()) {
      ProxyHeaderEncoder.send(channel, proxyProtocol);
    }
    if (tls == null) {
      ready.run();
    } else {
      new TlsHandshake(tls, accepted, ready, failed).begin(channel, target.host(), target.port());
    }
  }

  /** A failure of a channel in this tunnel, in words. */
  public String describe(Throwable cause) {
    return tls == null
        ? Problems.of(cause)
        : TlsFailures.explain(cause).orElseGet(() -> Problems.of(cause));
  }

  boolean isSecure() {
    return tls != null;
  }
}
