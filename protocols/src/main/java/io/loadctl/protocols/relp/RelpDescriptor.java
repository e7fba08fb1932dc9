package io.loadctl.protocols.relp;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code relp://}. */
public record RelpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("RELP", Trait.FIXED_FRAMING).withPlainAndTls("relp", "relp+tls", 2514);

  @Override
  public ProtocolFacts facts() {
    return FACTS;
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
