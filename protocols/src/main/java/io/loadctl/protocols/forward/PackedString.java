package io.loadctl.protocols.forward;

import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.util.Arrays;

/**
 * A step's text as a MessagePack string. The header is as wide as the longest text needs, so that
 * it can be filled in afterwards.
 */
final class PackedString extends Step {
  private final Step text;
  private final int headerBytes;

  private PackedString(Step text) {
    super(headerBytes(text.maxBytes()) + (long) text.maxBytes(), false);
    this.text = text;
    headerBytes = headerBytes(text.maxBytes());
  }

  /** A text that never changes is packed once, here. */
  static Step of(Step text) {
    PackedString packed = new PackedString(text);
    if (!(text instanceof Literal)) {
      return packed;
    }
    byte[] out = new byte[packed.maxBytes() + SLACK];
    return new Literal(Arrays.copyOf(out, packed.write(out, 0, 0, new Moment())));
  }

  static int headerBytes(int length) {
    return length < 32 ? 1 : length < 1 << 8 ? 2 : length < 1 << 16 ? 3 : 5;
  }

  /** Writes a fixstr, str 8, str 16 or str 32 header, and returns where it ends. */
  static int writeHeader(byte[] out, int at, int headerBytes, int length) {
    out[at] = (byte) (headerBytes == 1 ? 0xa0 | length : 0xd8 + Math.min(headerBytes - 1, 3));
    for (int i = 1; i < headerBytes; i++) {
      out[at + i] = (byte) (length >>> (8 * (headerBytes - 1 - i)));
    }
    return at + headerBytes;
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    int end = text.write(out, at + headerBytes, turn, moment);
    writeHeader(out, at, headerBytes, end - at - headerBytes);
    return end;
  }
}
