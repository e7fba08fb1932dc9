package io.loadctl.protocols.relp;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;
import java.util.Set;

/** {@code relp://}. */
public record RelpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final Set<Trait> TRAITS = Set.of(Trait.FIXED_FRAMING);

  @Override
  public String name() {
    return "RELP";
  }

  @Override
  public List<Scheme> schemes() {
    return plainAndTls("relp", "relp+tls", 2514);
  }

  @Override
  public Set<Trait> traits() {
    return TRAITS;
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return new RelpTransport(context);
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.RefusableBytes(RelpDecoder::new);
  }
}
