package io.loadctl.traffic.pattern;

import java.util.Arrays;

/** Bytes that are the same in every message. */
public final class Literal extends Step {
  public static final Literal EMPTY = new Literal(new byte[0]);

  private final byte[] bytes;
  private final long first;
  private final long second;

  public Literal(byte[] bytes) {
    super(bytes.length, Escape.isPlain(bytes, bytes.length));
    this.bytes = bytes.clone();
    byte[] start = Arrays.copyOf(bytes, 16);
    this.first = Bytes.getLong(start, 0);
    this.second = Bytes.getLong(start, 8);
  }

  /** Text that needs no escaping, such as a format's punctuation. */
  public static Literal of(String text) {
    return new Literal(Escape.NONE.apply(text));
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    return write(out, at);
  }

  public int write(byte[] out, int at) {
    int length = maxBytes();
    if (length <= 16) {
      Bytes.putLong(out, at, first);
      Bytes.putLong(out, at + 8, second);
    } else {
      System.arraycopy(bytes, 0, out, at, length);
    }
    return at + length;
  }

  public byte[] bytes() {
    return bytes.clone();
  }
}
