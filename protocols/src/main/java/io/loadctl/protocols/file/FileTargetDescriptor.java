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
import java.util.Set;

/** {@code file:}. */
public record FileTargetDescriptor() implements SendingProtocol {
  private static final Set<Trait> TRAITS = Set.of(Trait.ROTATION);

  @Override
  public String name() {
    return "file:";
  }

  @Override
  public List<Scheme> schemes() {
    return List.of(new Scheme("file", 0, this));
  }

  @Override
  public Set<Trait> traits() {
    return TRAITS;
  }

  @Override
  public PathForm pathForm() {
    return PathForm.FILE;
  }

  @Override
  public String usage() {
    return "file:PATH";
  }

  @Override
  public Framing usualFraming(Format format, Scheme scheme) {
    return Framing.LF;
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return OutputTransport.file(context);
  }
}
