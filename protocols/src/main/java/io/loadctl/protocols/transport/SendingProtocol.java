package io.loadctl.protocols.transport;

import io.loadctl.traffic.targets.Protocol;
import java.io.IOException;

/** The descriptor of a protocol that agents can send in. */
public interface SendingProtocol extends Protocol {
  /** May block. A failure's message is in plain words and leaves out the target. */
  Transport sender(TransportContext context) throws IOException;
}
