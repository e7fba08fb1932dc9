package io.loadctl.traffic.targets;

import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreKind;
import io.loadctl.traffic.format.Format;
import io.loadctl.traffic.format.Framing;
import java.util.List;
import java.util.Set;

/**
 * Just enough descriptors for the tests of content, which need a stream, a datagram and a transport
 * with its own framing to write for. The real ones are tested in their own module.
 */
public final class PlainCarriers implements Descriptors.Registry {
  private record Carrier(String name, int port, Set<Trait> traits, Framing framing)
      implements Protocol {
    @Override
    public List<Scheme> schemes() {
      return List.of(new Scheme(name, port, this));
    }

    @Override
    public Framing usualFraming(Format format, Scheme scheme) {
      return framing == Framing.LF ? Framing.delimiter(format) : framing;
    }

    @Override
    public boolean canListen() {
      return true;
    }
  }

  private record Store(
      String name, List<String> storeSchemes, String storeUsage, PlaceTraits placeTraits)
      implements StoreKind {
    @Override
    public void checkEntry(String entry) {}
  }

  @Override
  public List<Descriptor> descriptors() {
    return List.of(
        new Store("index", List.of("http"), "http://HOST/INDEX", PlaceTraits.ofStore("index", "")),
        new Carrier("tcp", 514, Set.of(Protocol.Trait.OCTET_COUNTS), Framing.LF),
        new Carrier("tls", 6514, Set.of(), Framing.OCTET),
        new Carrier("udp", 514, Set.of(Protocol.Trait.DATAGRAMS), Framing.NONE),
        new Carrier("relp", 2514, Set.of(Protocol.Trait.FIXED_FRAMING), Framing.NONE));
  }
}
