package io.loadctl.agent.transport;

import java.io.IOException;

/** The table from a target's scheme to its transport. */
public final class Transports {
  private Transports() {}

  /** May block. A failure's message is in plain words and leaves out the target. */
  public static Transport open(Route route) throws IOException {
    return switch (route.target().scheme()) {
      case TCP -> tcp(new Addresses(route));
      case UDP -> udp(new Addresses(route));
      default -> throw new IOException("this agent has no transport for it");
    };
  }

  private static Transport tcp(Addresses addresses) {
    return (loop, number, listener) ->
        new StreamConnection(listener).dial(addresses.tcp(loop, number));
  }

  private static Transport udp(Addresses addresses) {
    return (loop, number, listener) ->
        new DatagramConnection(listener, null).dial(addresses.udp(loop, number));
  }
}
