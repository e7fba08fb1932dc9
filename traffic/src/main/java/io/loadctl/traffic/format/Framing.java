package io.loadctl.traffic.format;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.pattern.Escape;
import java.util.List;
import java.util.Locale;

/** How a receiver finds the end of a message. */
public enum Framing {
  LF("\n", Escape.LINE),
  CRLF("\r\n", Escape.LINE),
  NUL("\0", Escape.NUL),
  /** RFC 6587: the length and a space come first. */
  OCTET("", Escape.NONE),
  /** The datagram or the transport marks the end. */
  NONE("", Escape.NONE);

  private static final List<String> CHOSEN = List.of("lf", "crlf", "nul", "octet");

  private final String end;
  private final Escape escape;

  Framing(String end, Escape escape) {
    this.end = end;
    this.escape = escape;
  }

  public static Framing parse(String name) {
    if (!CHOSEN.contains(name.strip().toLowerCase(Locale.ROOT))) {
      throw new BadInputException(Suggestions.unknown("framing", name, CHOSEN));
    }
    return valueOf(name.strip().toUpperCase(Locale.ROOT));
  }

  /** What ends a message of this format on a plain stream of bytes. */
  public static Framing delimiter(Format format) {
    return format == Format.GELF ? NUL : LF;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  /** What follows each message. */
  public String end() {
    return end;
  }

  /** Keeps a text from ending its frame early. */
  Escape escape() {
    return escape;
  }
}
