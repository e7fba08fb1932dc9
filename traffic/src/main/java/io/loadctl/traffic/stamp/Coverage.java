package io.loadctl.traffic.stamp;

/** Finds the part of a text that an honest relay leaves alone, which is all that is checksummed. */
final class Coverage {
  private static final int RFC5424_HEADER_FIELDS = 6;
  private static final int BSD_TIMESTAMP_BYTES = 16;

  private Coverage() {}

  /** Where the last line starts: a receiver may file each line as a message of its own. */
  static int lastLine(byte[] text, int start, int end) {
    int at = end;
    while (at - Long.BYTES >= start
        && !holdsControl((long) Stamps.LONGS.get(text, at - Long.BYTES))) {
      at -= Long.BYTES;
    }
    while (at > start && text[at - 1] != '\n' && text[at - 1] != 0) {
      at--;
    }
    return at;
  }

  private static boolean holdsControl(long bytes) {
    return ((bytes - ('\n' + 1) * Stamps.ONES) & ~bytes & Stamps.HIGH_BITS) != 0;
  }

  /** Relays trim blanks and a byte order mark from the start of a text. */
  static int afterBlanks(byte[] text, int start, int end) {
    int at = start;
    if (at + 3 <= end && text[at] == (byte) 0xef && text[at + 1] == (byte) 0xbb) {
      at += 3;
    }
    while (at < end && (text[at] & 0xff) <= ' ') {
      at++;
    }
    return at;
  }

  /** Relays trim blanks from the end of a text too. */
  static int beforeBlanks(byte[] text, int start, int end) {
    int at = end;
    while (at > start && (text[at - 1] & 0xff) <= ' ') {
      at--;
    }
    return at;
  }

  static int lineFeeds(byte[] text, int start, int end) {
    int count = 0;
    for (int at = start; at < end; at++) {
      count += text[at] == '\n' ? 1 : 0;
    }
    return count;
  }

  /** Skips a syslog header that the user wrote, or a timestamp that a relay would take for one. */
  static int afterHeader(byte[] text, int start, int end) {
    int at = afterPriority(text, start, end);
    if (at == start) {
      return afterTimestamp(text, start, end);
    }
    if (at + 1 < end && text[at] == '1' && text[at + 1] == ' ') {
      for (int field = 0; field < RFC5424_HEADER_FIELDS; field++) {
        at = afterWord(text, at, end);
      }
      return afterStructuredData(text, at, end);
    }
    at = afterTimestamp(text, at, end);
    int afterHost = afterWord(text, at, end);
    if (endsWithColon(text, at, afterHost)) {
      return afterHost;
    }
    int afterTag = afterWord(text, afterHost, end);
    return endsWithColon(text, afterHost, afterTag) ? afterTag : at;
  }

  private static int afterPriority(byte[] text, int start, int end) {
    if (start == end || text[start] != '<') {
      return start;
    }
    int at = start + 1;
    while (at < end && isDigit(text[at])) {
      at++;
    }
    return at > start + 1 && at < end && text[at] == '>' ? at + 1 : start;
  }

  private static int afterTimestamp(byte[] text, int at, int end) {
    if (end - at < BSD_TIMESTAMP_BYTES) {
      return at;
    }
    if (text[at + 4] == '-' && text[at + 10] == 'T' && isDigit(text[at])) {
      return afterWord(text, at, end);
    }
    boolean bsd = text[at + 3] == ' ' && text[at + 9] == ':' && text[at + 12] == ':';
    return bsd ? afterWord(text, at + 12, end) : at;
  }

  private static int afterStructuredData(byte[] text, int start, int end) {
    if (start == end || text[start] != '[') {
      return afterWord(text, start, end);
    }
    for (int at = start; at + 1 < end; at++) {
      if (text[at] == ']' && text[at - 1] != '\\' && text[at + 1] != '[') {
        return at + 1;
      }
    }
    return end;
  }

  private static int afterWord(byte[] text, int start, int end) {
    int at = start;
    while (at < end && text[at] != ' ') {
      at++;
    }
    return Math.min(at + 1, end);
  }

  private static boolean endsWithColon(byte[] text, int wordStart, int afterWord) {
    return afterWord - 2 >= wordStart && text[afterWord - 2] == ':';
  }

  private static boolean isDigit(byte b) {
    return b >= '0' && b <= '9';
  }
}
