package io.loadctl.protocols.transport;

import java.io.IOException;

/** Opens the transport of a target's protocol. */
public final class Transports {
  private Transports() {}

  /** May block. A failure's message is in plain words and leaves out the target. */
  public static Transport open(TransportContext context) throws IOException {
    if (context.stream().getWire().getCopyToStderr()) {
      context.allowed().checkOutput();
    }
    return ((SendingProtocol) context.target().protocol()).sender(context);
  }
}
