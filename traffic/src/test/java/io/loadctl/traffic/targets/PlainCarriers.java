package io.loadctl.traffic.targets;

import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreFacts;
import io.loadctl.traffic.delivery.StoreKind;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import java.util.List;

/**
 * Just enough descriptors for the tests of content, which need a stream, a datagram and a transport
 * with its own framing to write for. The real ones are tested in their own module.
 */
public final class PlainCarriers implements Descriptors.Registry {
  private record Carrier(ProtocolFacts facts, Framing framing) implements Protocol {
    @Override
    public Framing usualFraming(Format format, Scheme scheme) {
      return framing == Framing.LF ? Framing.delimiter(format) : framing;
    }

    @Override
    public boolean canListen() {
      return true;
    }
  }

  private record Store(StoreFacts storeFacts) implements StoreKind {
    @Override
    public void checkEntry(String entry) {}
  }

  @Override
  public List<Descriptor> descriptors() {
    return List.of(
        new Store(
            new StoreFacts(List.of("http"), "http://HOST/INDEX", PlaceTraits.ofStore("index", ""))),
        new Carrier(
            ProtocolFacts.of("tcp", Protocol.Trait.OCTET_COUNTS).withScheme("tcp", 514),
            Framing.LF),
        new Carrier(ProtocolFacts.of("tls").withScheme("tls", 6514), Framing.OCTET),
        new Carrier(
            ProtocolFacts.of("udp", Protocol.Trait.DATAGRAMS).withScheme("udp", 514), Framing.NONE),
        new Carrier(
            ProtocolFacts.of("relp", Protocol.Trait.FIXED_FRAMING).withScheme("relp", 2514),
            Framing.NONE));
  }
}
