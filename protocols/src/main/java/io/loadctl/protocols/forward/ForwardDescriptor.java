package io.loadctl.protocols.forward;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.spec.Regrouping;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code forward://}. */
public record ForwardDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of(
              "Forward",
              Trait.OWN_FIELDS,
              Trait.FIXED_FRAMING,
              Trait.STAMP_FIELD,
              Trait.LOGIN,
              Trait.ACKS)
          .withPlainAndTls("forward", "forward+tls", 24224)
          // As Fluent Bit.
          .withBatching(Batching.of(Batching.MAX_MESSAGES, 2_000_000, 1000, 1, "none gzip"));

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public boolean regroups(ContentSpec content) {
    return Regrouping.tagsVary(content);
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return ForwardTransport.open(context);
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.Bytes(() -> new ForwardDecoder(budget.forOneRequest()));
  }
}
