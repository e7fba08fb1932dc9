package io.loadctl.cli.imitate;

import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;

/** Hosts as the older tools take them: apart from the port, and IPv6 without brackets. */
final class HostArguments {
  private HostArguments() {}

  static HostPort at(String flag, String host, int port) {
    String bare = host.strip().replaceFirst("^\\[(.*)]$", "$1");
    boolean ipv6 = bare.indexOf(':') != bare.lastIndexOf(':');
    return parse(flag, host, (ipv6 ? "[" + bare + "]" : bare) + ":" + port);
  }

  /** As {@link #at}, unless the text has a port of its own. */
  static HostPort orAt(String flag, String text, int usualPort) {
    boolean hasPort = text.strip().matches("(\\[.*]|[^:]*):[1-9]\\d*");
    return hasPort ? parse(flag, text, text) : at(flag, text, usualPort);
  }

  private static HostPort parse(String flag, String given, String address) {
    try {
      return HostPort.parse(address);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(
          flag, "\"" + given + "\" is not a host, like logs.example.com, 10.0.0.1 or ::1");
    }
  }
}
