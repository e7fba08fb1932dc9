package io.loadctl.protocols.receiver;

import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;

/** How a stream's messages are told apart (RFC 6587), judged by how it begins. */
public enum StreamFraming {
  UNDECIDED,
  COUNTED,
  DELIMITED;

  public static final int MAX_COUNT_DIGITS = 9;

  /** What follows a compressed message's count: its mark, and the first byte of zlib's header. */
  private static final String COMPRESSED_START = " zx";

  private static final int MAX_LOOKAHEAD = 1 << 16;

  /** What may follow a stamp in its message: the end of a JSON object, and a line end. */
  private static final int MAX_TRAILER = 4;

  /**
   * A line may begin with a number too. So unless a syslog header or JSON follows, the number
   * counts octets only if the message really ends where it says.
   */
  public static StreamFraming detect(byte[] bytes, int size) {
    int count = 0;
    int at = 0;
    for (; at < size && at < MAX_COUNT_DIGITS && isDigit(bytes[at]); at++) {
      count = count * 10 + bytes[at] - '0';
    }
    if (at < size && (at == 0 || bytes[0] == '0' || bytes[at] != ' ')) {
      return DELIMITED;
    }
    StreamFraming compressed = ifCompressed(bytes, 0, size);
    if (compressed != DELIMITED) {
      return compressed;
    }
    int body = at + 1;
    if (body + 1 >= size) {
      return Lines.end(bytes, 0, size, (byte) '\n') < size ? DELIMITED : UNDECIDED;
    }
    if ((bytes[body] == '<' && isDigit(bytes[body + 1]))
        || (bytes[body] == '{' && bytes[body + 1] == '"' && count > Stamps.BYTES)) {
      return COUNTED;
    }
    return byItsEnd(bytes, body, count, size);
  }

  /**
   * Judges a message among lines. rsyslog counts the octets of those that it compresses, and sends
   * those that would not shrink as lines.
   */
  public static StreamFraming ifCompressed(byte[] bytes, int from, int to) {
    int at = from;
    while (at < to && at - from < MAX_COUNT_DIGITS && isDigit(bytes[at])) {
      at++;
    }
    for (int i = 0; i < COMPRESSED_START.length(); i++) {
      if (at + i < to && bytes[at + i] != COMPRESSED_START.charAt(i)) {
        return DELIMITED;
      }
    }
    if (at + COMPRESSED_START.length() >= to) {
      return UNDECIDED;
    }
    return CompressedMessage.isRsyslogs(bytes, at + 1, to) ? COUNTED : DELIMITED;
  }

  private static StreamFraming byItsEnd(byte[] bytes, int body, int count, int size) {
    int lineEnd = Lines.end(bytes, body, size, (byte) '\n');
    if (count > size - body) {
      if (lineEnd < size) {
        return DELIMITED;
      }
      return size < MAX_LOOKAHEAD ? UNDECIDED : COUNTED;
    }
    int end = body + count;
    if (end < size && !isDigit(bytes[end])) {
      return DELIMITED;
    }
    int tail = Math.max(body, end - Stamps.BYTES - MAX_TRAILER);
    boolean stamped = new StampScanner().scan(bytes, tail, end);
    return stamped || lineEnd == size ? COUNTED : DELIMITED;
  }

  public static boolean isDigit(byte b) {
    return b >= '0' && b <= '9';
  }
}
