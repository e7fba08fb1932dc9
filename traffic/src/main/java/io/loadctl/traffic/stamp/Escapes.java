package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.UTF_8;

/** Undoes what relays do to a text without changing its meaning. Each returns the new size. */
final class Escapes {
  private static final String JSON_NAMES = "\"\\/bfnrt";
  private static final String JSON_VALUES = "\"\\/\b\f\n\r\t";

  private Escapes() {}

  /** Undoes one layer of JSON string escapes, in place. */
  static int undoJson(byte[] text, int size) {
    int out = 0;
    int at = 0;
    while (at < size) {
      int named = text[at] == '\\' && at + 1 < size ? JSON_NAMES.indexOf(text[at + 1]) : -1;
      int unit = codeUnit(text, at, size);
      if (named >= 0) {
        text[out++] = (byte) JSON_VALUES.charAt(named);
        at += 2;
      } else if (unit >= 0) {
        at += 6;
        int low = Character.isHighSurrogate((char) unit) ? codeUnit(text, at, size) : -1;
        if (low >= 0 && Character.isLowSurrogate((char) low)) {
          unit = Character.toCodePoint((char) unit, (char) low);
          at += 6;
        }
        for (byte b : Character.toString(unit).getBytes(UTF_8)) {
          text[out++] = b;
        }
      } else {
        text[out++] = text[at++];
      }
    }
    return out;
  }

  private static int codeUnit(byte[] text, int at, int size) {
    return at + 6 <= size && text[at] == '\\' && text[at + 1] == 'u'
        ? number(text, at + 2, 4, 16)
        : -1;
  }

  /** Undoes {@code #011} (rsyslog), {@code \011} and {@code \x09} for unprintable bytes. */
  static int undoControls(byte[] text, int size, byte[] into) {
    int out = 0;
    int at = 0;
    while (at < size) {
      int value = -1;
      if (at + 4 <= size && (text[at] == '#' || text[at] == '\\')) {
        boolean hex = text[at] == '\\' && text[at + 1] == 'x';
        value = hex ? number(text, at + 2, 2, 16) : number(text, at + 1, 3, 8);
      }
      if ((value > 0 && value < ' ' && value != '\n') || (value >= 0x7f && value <= 0xff)) {
        into[out++] = (byte) value;
        at += 4;
      } else {
        into[out++] = text[at++];
      }
    }
    return out;
  }

  /**
   * Drops the blanks that a relay adds when it prints a JSON object anew. It walks back from the
   * stamp, which stands just inside a string.
   */
  static int undoSpacing(byte[] text, int size, byte[] into) {
    int out = size;
    boolean inString = true;
    for (int at = size - 1; at >= 0; at--) {
      if (text[at] == '"' && !isEscaped(text, at)) {
        inString = !inString;
      }
      if (inString || text[at] != ' ') {
        into[--out] = text[at];
      }
    }
    System.arraycopy(into, out, into, 0, size - out);
    return size - out;
  }

  private static boolean isEscaped(byte[] text, int at) {
    int first = at;
    while (first > 0 && text[first - 1] == '\\') {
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
