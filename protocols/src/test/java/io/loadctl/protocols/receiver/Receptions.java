package io.loadctl.protocols.receiver;

import io.loadctl.traffic.targets.Target;

/** A protocol's receiver, from its descriptor, as a sink gets it. */
final class Receptions {
  private Receptions() {}

  static Reception of(String scheme, BufferBudget budget) {
    Target address = Target.parse(scheme + "://localhost");
    return ((ReceivingProtocol) address.protocol()).receiver(address, budget);
  }

  static Decoder decoder(String scheme, BufferBudget budget) {
    Reception reception = of(scheme, budget);
    return reception instanceof Reception.RefusableBytes refusable
        ? refusable.decoder().apply(() -> 0)
        : ((Reception.Bytes) reception).decoder().get();
  }
}
