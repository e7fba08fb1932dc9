package io.loadctl.agent.delivery;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds the ends of messages that a line feed or a NUL delimits. */
public final class Lines {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = ONES << 7;

  private Lines() {}

  /** The first line feed in {@code [from, to)}, or else {@code to}. */
  public static int lineFeed(byte[] bytes, int from, int to) {
    int end = end(bytes, from, to, (byte) '\n');
    while (end < to && bytes[end] == 0) {
      end = end(bytes, end + 1, to, (byte) '\n');
    }
    return end;
  }

  /** The first NUL or {@code delimiter} in {@code [from, to)}, or else {@code to}. */
  public static int end(byte[] bytes, int from, int to, byte delimiter) {
    long delimiters = delimiter * ONES;
    int at = from;
    for (; at <= to - Long.BYTES; at += Long.BYTES) {
      long word = (long) LONGS.get(bytes, at);
      long other = word ^ delimiters;
      long zeros = (((word - ONES) & ~word) | ((other - ONES) & ~other)) & HIGH_BITS;
      if (zeros != 0) {
        return at + (Long.numberOfTrailingZeros(zeros) >>> 3);
      }
    }
    while (at < to && bytes[at] != delimiter && bytes[at] != 0) {
      at++;
    }
    return at;
  }
}
