package io.loadctl.protocols.file;

import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.Scheme;
import java.io.IOException;
import java.util.List;

/** {@code stdout:}. */
public record StdoutDescriptor() implements SendingProtocol {

  @Override
  public String name() {
    return "stdout:";
  }

  @Override
  public List<Scheme> schemes() {
    return List.of(new Scheme("stdout", 0, this));
  }

  @Override
  public PathForm pathForm() {
    return PathForm.OUTPUT;
  }

  @Override
  public String usage() {
    return "stdout:";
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
