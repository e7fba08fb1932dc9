package io.loadctl.protocols.receiver;

import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;

/** The descriptor of a protocol that a sink can listen in. */
public interface ReceivingProtocol extends Protocol {
  /** What reads one socket. The budget is the memory that all of a sink's sockets share. */
  Reception receiver(Target address, BufferBudget budget);

  @Override
  default boolean canListen() {
    return true;
  }
}
