package io.loadctl.protocols.udp;

import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.ReceivingProtocol;
import io.loadctl.protocols.receiver.Reception;
import io.loadctl.protocols.transport.Addresses;
import io.loadctl.protocols.transport.DatagramConnection;
import io.loadctl.protocols.transport.SendingProtocol;
import io.loadctl.protocols.transport.Transport;
import io.loadctl.protocols.transport.TransportContext;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.targets.ProtocolFacts;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;

/** {@code udp://}. */
public record UdpDescriptor() implements SendingProtocol, ReceivingProtocol {
  private static final ProtocolFacts FACTS =
      ProtocolFacts.of("UDP", Trait.DATAGRAMS).withScheme("udp", 514);

  @Override
  public ProtocolFacts facts() {
    return FACTS;
  }

  @Override
  public Transport sender(TransportContext context) throws IOException {
    Addresses addresses = new Addresses(context);
    boolean gelf = context.stream().getContent().getFormat().equals(Format.GELF.label());
    return (loop, number, listener) ->
        new DatagramConnection(
                listener,
                gelf ? new GelfPacker(context.stream().getWire(), context.holder()) : null)
            .dial(addresses.udp(loop, number));
  }

  @Override
  public Reception receiver(Target address, BufferBudget budget) {
    return new Reception.Datagrams(() -> new GelfDatagrams(budget));
  }
}
