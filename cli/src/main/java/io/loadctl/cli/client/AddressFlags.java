package io.loadctl.cli.client;

import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import java.net.InetSocketAddress;
import java.util.List;
import java.util.function.Function;

/** Reads addresses from flags, with errors that name the flag. */
public final class AddressFlags {
  private AddressFlags() {}

  /** One {@code HOST:PORT}, looked up now. */
  public static InetSocketAddress resolve(String flag, String text) {
    return parse(flag, text, HostPort::parse).resolve();
  }

  /** Addresses with commas between them. */
  public static List<HostPort> parseAll(String flag, String text) {
    return parse(flag, text, HostPort::parseAll);
  }

  private static <T> T parse(String flag, String text, Function<String, T> parser) {
    try {
      return parser.apply(text);
    } catch (IllegalArgumentException e) {
      throw new BadInputException(flag, String.valueOf(e.getMessage()));
    }
  }
}
