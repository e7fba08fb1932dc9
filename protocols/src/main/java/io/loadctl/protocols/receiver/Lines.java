package io.loadctl.protocols.receiver;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Finds the ends of messages that a line feed or a NUL delimits. */
public final class Lines {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = ONES << 7;
  private static final int BLOCK = 4 * Long.BYTES;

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
    long otherBits = (~delimiter & 0x7f) * ONES;
    int at = from;
    for (; at <= to - BLOCK; at += BLOCK) {
      long first = candidates(bytes, at, otherBits);
      long second = candidates(bytes, at + 8, otherBits);
      long third = candidates(bytes, at + 16, otherBits);
      long fourth = candidates(bytes, at + 24, otherBits);
      if (((first | second | third | fourth) & HIGH_BITS) != 0) {
        // Where a line ends is random, so this finds the first candidate without a branch.
        int places =
            places(first) | places(second) << 8 | places(third) << 16 | places(fourth) << 24;
        at += Integer.numberOfTrailingZeros(places);
        break;
      }
    }
    return at < to && (bytes[at] == delimiter || bytes[at] == 0)
        ? at
        : exactEnd(bytes, at, to, delimiter);
  }

  /**
   * Sets the high bit of the first of eight bytes that has none of the given bits, and perhaps of
   * later ones. For a line feed these are it and NUL, and six bytes that are rare in a log.
   */
  private static long candidates(byte[] bytes, int at, long otherBits) {
    return ((long) LONGS.get(bytes, at) & otherBits) - ONES;
  }

  /** Gathers the high bits of eight bytes in one. */
  private static int places(long candidates) {
    return (int) (((candidates & HIGH_BITS) * 0x0002040810204081L) >>> 56);
  }

  private static int exactEnd(byte[] bytes, int from, int to, byte delimiter) {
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
