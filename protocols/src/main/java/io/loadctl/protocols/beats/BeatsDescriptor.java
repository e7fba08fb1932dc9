package io.loadctl.protocols.beats;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code beats://}. */
public record BeatsDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("Beats", Trait.OWN_FIELDS, Trait.FIXED_FRAMING, Trait.STAMP_FIELD)
          .withPlainAndTls("beats", "beats+tls", 5044)
          // As Filebeat's output to Logstash, where gzip stands for the protocol's zlib.
          .withBatching(Batching.of(2048, 8 << 20, 1000, 2, "gzip none"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return BeatsTransport.open(context);
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.Bytes(() -> new BeatsDecoder(budget.forOneRequest()));
  }
}
