package io.loadctl.protocols.tcp;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.Addresses;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.StreamConnection;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.protocols.transport.tunnel.Tunnel;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code tcp://} and {@code tls://}. */
public record TcpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("TCP", Trait.OCTET_COUNTS).withScheme("tcp", 514).withScheme("tls", 6514);

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  /** RFC 5425 asks for octet counts inside TLS. */
  @Override
  public Framing usualFraming(Format format, Scheme scheme) {
    return scheme.usesTls() && format.isSyslog() ? Framing.OCTET : Framing.delimiter(format);
  }

  /** A plain connection needs no tunnel, and so loads none of TLS's classes. */
  @Override
  public Transport sender(TransportContext context) throws IOException {
    if (context.target().scheme().usesTls()
        || !context.stream().getWire().getProxyProtocol().isEmpty()) {
      return new Tunnel(context).stream();
    }
    Addresses addresses = new Addresses(context);
    return (loop, number, listener) ->
        new StreamConnection(listener).dial(addresses.tcp(loop, number));
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.Bytes(() -> new StreamFormats(budget));
  }
}
