package io.loadctl.traffic.pattern;

import java.util.Arrays;

/** Bytes that are the same in every message. */
public final class Literal extends Step {
  public static final Literal EMPTY = new Literal(new byte[0]);

  private final byte[] padded;
  private final long first;
  private final long second;

  public Literal(byte[] bytes) {
    super(bytes.length, Escape.isPlain(bytes, bytes.length));
    this.padded = Arrays.copyOf(bytes, Math.max(bytes.length, Bytes.SHORT_COPY));
    this.first = Bytes.getLong(padded, 0);
    this.second = Bytes.getLong(padded, 8);
  }

  /** Text that needs no escaping, such as a format's punctuation. */
  public static Literal of(String text) {
    return new Literal(Escape.NONE.apply(text));
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    return write(out, at);
  }

  @Override
  public void writeAll(byte[] out, Drafts drafts, Literal after) {
    if (maxBytes() > 0) {
      int[] ends = drafts.ends;
      for (int i = drafts.from, until = drafts.until; i < until; i++) {
        ends[i] = write(out, ends[i]);
      }
    }
    if (after.maxBytes() > 0) {
      after.writeAll(out, drafts, EMPTY);
    }
  }

  public int write(byte[] out, int at) {
    int length = maxBytes();
    if (length == 0) {
      return at;
    } else if (length <= 8) {
      Bytes.putLong(out, at, first);
    } else if (length <= 16) {
      Bytes.putLong(out, at, first);
      Bytes.putLong(out, at + 8, second);
    } else if (length <= Bytes.SHORT_COPY) {
      Bytes.copyShort(padded, out, at);
    } else {
      System.arraycopy(padded, 0, out, at, length);
    }
    return at + length;
  }

  public byte[] bytes() {
    return Arrays.copyOf(padded, maxBytes());
  }
}
