package io.loadctl.protocols.file;

import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Scheme;
import java.io.IOException;

/** {@code stdout:}. */
public record StdoutDescriptor() implements SendingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("stdout:").withLocalScheme("stdout").withPath(PathForm.OUTPUT, "");

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public Framing usualFraming(Format format, Scheme scheme) {
    return Framing.LF;
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return OutputTransport.stdout(context);
  }
}
