package io.loadctl.protocols.beats;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.targets.Batching;
import io.loadctl.traffic.targets.Scheme;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.Set;

/** {@code beats://}. */
public record BeatsDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final Set<Trait> TRAITS =
      Set.of(Trait.OWN_FIELDS, Trait.FIXED_FRAMING, Trait.STAMP_FIELD);

  @Override
  public String name() {
    return "Beats";
  }

  @Override
  public List<Scheme> schemes() {
    return plainAndTls("beats", "beats+tls", 5044);
  }

  @Override
  public Set<Trait> traits() {
    return TRAITS;
  }

  /** Filebeat's output to Logstash, where gzip stands for the protocol's zlib. */
  @Override
  public Optional<Batching> batching() {
    return Optional.of(Batching.of(2048, 8 << 20, 1000, 2, "gzip none"));
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    return BeatsTransport.open(context);
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.Bytes(() -> new BeatsDecoder(budget));
  }
}
