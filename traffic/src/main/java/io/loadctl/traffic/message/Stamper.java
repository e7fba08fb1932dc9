package io.loadctl.traffic.message;

import io.loadctl.traffic.stamp.StampWriter;
import io.loadctl.traffic.stamp.Stamps;
import java.util.HexFormat;

/** Stamps a text as a receiver will see it, which in a JSON string is without its escapes. */
final class Stamper {
  private final StampWriter stamps;
  private final byte[] decoded;

  /** Takes room for the longest text that may hold JSON's escapes, or 0 if none does. */
  Stamper(StampWriter stamps, int escapedBytes) {
    this.stamps = stamps;
    this.decoded = new byte[escapedBytes];
  }

  int write(byte[] out, int start, int at, long nanos, int sender, long sequence, boolean marker) {
    if (decoded.length == 0) {
      return put(out, start, at, nanos, sender, sequence, marker);
    }
    int length = decode(out, start, at);
    put(decoded, 0, length, nanos, sender, sequence, marker);
    System.arraycopy(decoded, length, out, at, Stamps.BYTES);
    return at + Stamps.BYTES;
  }

  private int put(
      byte[] out, int start, int at, long nanos, int sender, long sequence, boolean marker) {
    return marker
        ? stamps.writeMarker(out, start, at, nanos, sender, sequence)
        : stamps.write(out, start, at, nanos, sender, sequence);
  }

  /** Knows only the escapes that we write. */
  private int decode(byte[] text, int start, int end) {
    int length = 0;
    int at = start;
    while (at < end) {
      int next = text[at++];
      if (next == '\\') {
        next = text[at++];
        if (next == 'u') {
          next = HexFormat.fromHexDigit(text[at + 2]) << 4 | HexFormat.fromHexDigit(text[at + 3]);
          at += 4;
        } else {
          next = next == 'n' ? '\n' : next == 'r' ? '\r' : next == 't' ? '\t' : next;
        }
      }
      decoded[length++] = (byte) next;
    }
    return length;
  }
}
