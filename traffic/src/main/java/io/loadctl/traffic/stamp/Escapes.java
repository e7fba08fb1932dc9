package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.UTF_8;

/**
 * Undoes what relays do to a text without changing its meaning. Each copies {@code [from, to)} to
 * {@code into} at {@code start}, and returns where the copy ends, which is never longer.
 */
final class Escapes {
  /** RFC 5424's structured data has the same escapes as JSON, and one for the bracket. */
  private static final String JSON_NAMES = "\"\\/bfnrt]";

  private static final String JSON_VALUES = "\"\\/\b\f\n\r\t]";

  private Escapes() {}

  /** Undoes one layer of JSON string escapes. */
  static int undoJson(byte[] text, int from, int to, byte[] into, int start) {
    int out = start;
    int at = from;
    while (at < to) {
      if (text[at] != '\\' || at + 1 == to) {
        into[out++] = text[at++];
        continue;
      }
      int named = JSON_NAMES.indexOf(text[at + 1]);
      int unit = codeUnit(text, at, to);
      if (named >= 0) {
        into[out++] = (byte) JSON_VALUES.charAt(named);
        at += 2;
      } else if (unit >= 0) {
        at += 6;
        int low = Character.isHighSurrogate((char) unit) ? codeUnit(text, at, to) : -1;
        if (low >= 0 && Character.isLowSurrogate((char) low)) {
          unit = Character.toCodePoint((char) unit, (char) low);
          at += 6;
        }
        for (byte b : Character.toString(unit).getBytes(UTF_8)) {
          into[out++] = b;
        }
      } else {
        into[out++] = text[at++];
      }
    }
    return out;
  }

  private static int codeUnit(byte[] text, int at, int to) {
    return at + 6 <= to && text[at] == '\\' && text[at + 1] == 'u'
        ? number(text, at + 2, 4, 16)
        : -1;
  }

  /** Undoes {@code #011} (rsyslog), {@code \011} and {@code \x09} for unprintable bytes. */
  static int undoControls(byte[] text, int from, int to, byte[] into, int start) {
    return undoControlsExcept(-1, text, from, to, into, start);
  }

  /** The same for a text that had no line feed, in which {@code #012} must have been sent so. */
  static int undoControlsInLine(byte[] text, int from, int to, byte[] into, int start) {
    return undoControlsExcept('\n', text, from, to, into, start);
  }

  private static int undoControlsExcept(
      int kept, byte[] text, int from, int to, byte[] into, int start) {
    int out = start;
    int at = from;
    while (at < to) {
      int value = -1;
      if (at + 4 <= to && (text[at] == '#' || text[at] == '\\')) {
        boolean hex = text[at] == '\\' && text[at + 1] == 'x';
        value = hex ? number(text, at + 2, 2, 16) : number(text, at + 1, 3, 8);
      }
      if ((value >= 0 && value < ' ' && value != kept) || (value >= 0x7f && value <= 0xff)) {
        into[out++] = (byte) value;
        at += 4;
      } else {
        into[out++] = text[at++];
      }
    }
    return out;
  }

  /** Makes one of each two quotes, as CSV writes them within a quoted field. */
  static int undoCsv(byte[] text, int from, int to, byte[] into, int start) {
    int out = start;
    int at = from;
    while (at < to) {
      into[out++] = text[at];
      at += text[at] == '"' && at + 1 < to && text[at + 1] == '"' ? 2 : 1;
    }
    return out;
  }

  /** Drops empty lines, and carriage returns before a line feed, as line-based relays do. */
  static int tidyLineEnds(byte[] text, int from, int to, byte[] into, int start) {
    int out = start;
    for (int at = from; at < to; at++) {
      while (text[at] == '\n' && out > start && (into[out - 1] == '\n' || into[out - 1] == '\r')) {
        out--;
      }
      into[out++] = text[at];
    }
    return out;
  }

  static boolean isEscaped(byte[] text, int from, int at) {
    int first = at;
    while (first > from && text[first - 1] == '\\') {
      first--;
    }
    return (at - first) % 2 == 1;
  }

  private static int number(byte[] text, int at, int digits, int radix) {
    int value = 0;
    for (int i = at; i < at + digits; i++) {
      int digit = Character.digit(text[i], radix);
      if (digit < 0) {
        return -1;
      }
      value = value * radix + digit;
    }
    return value;
  }
}
