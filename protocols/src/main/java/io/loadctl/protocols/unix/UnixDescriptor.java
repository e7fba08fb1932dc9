package io.loadctl.protocols.unix;

import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Scheme;
import java.io.IOException;

/** {@code unix://} and {@code unixgram://}. */
public record UnixDescriptor() implements SendingProtocol {
  private static final String DATAGRAMS = "unixgram";

  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("Unix socket")
          .withLocalScheme("unix")
          .withLocalScheme(DATAGRAMS)
          .withPath(PathForm.SOCKET, "");

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public Framing usualFraming(Format format, Scheme scheme) {
    return scheme.label().equals(DATAGRAMS) ? Framing.NONE : Framing.delimiter(format);
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return new UnixTransport(context, context.target().scheme().label().equals(DATAGRAMS));
  }
}
