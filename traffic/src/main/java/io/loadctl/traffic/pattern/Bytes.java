package io.loadctl.traffic.pattern;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Writes text eight bytes at a time. Each method may scribble up to 7 bytes past what it means. */
public final class Bytes {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long ZEROS = '0' * ONES;
  private static final long EIGHT_DIGITS = 100_000_000;

  private Bytes() {}

  /** Stores eight bytes, the lowest first. */
  public static void putLong(byte[] out, int at, long bytes) {
    LONGS.set(out, at, bytes);
  }

  static long getLong(byte[] in, int at) {
    return (long) LONGS.get(in, at);
  }

  /** Writes a number that is not negative, and returns where it ends. */
  static int decimal(byte[] out, int at, long value) {
    if (value >= EIGHT_DIGITS) {
      return digits(out, decimal(out, at, value / EIGHT_DIGITS), value % EIGHT_DIGITS, 8);
    }
    long digits = spread(value);
    int leadingZeros = Long.numberOfTrailingZeros(digits | 1L << 56) >>> 3;
    putLong(out, at, (digits + ZEROS) >>> (leadingZeros << 3));
    return at + 8 - leadingZeros;
  }

  /** Writes a number in exactly {@code count} digits, from 1 to 9. */
  static int digits(byte[] out, int at, long value, int count) {
    if (count == 9) {
      out[at] = (byte) ('0' + value / EIGHT_DIGITS);
      putLong(out, at + 1, spread(value % EIGHT_DIGITS) + ZEROS);
    } else {
      putLong(out, at, (spread(value) + ZEROS) >>> ((8 - count) << 3));
    }
    return at + count;
  }

  /** The low 32 bits as eight hexadecimal digits, ready for {@link #putLong}. */
  static long hex(long bits) {
    long x = (bits & 0xffff0000L) << 16 | (bits & 0xffffL);
    x = (x & 0x0000ff000000ff00L) << 8 | (x & 0x000000ff000000ffL);
    x = (x & 0x00f000f000f000f0L) << 4 | (x & 0x000f000f000f000fL);
    long letters = ((x + 6 * ONES) >>> 4) & ONES;
    return Long.reverseBytes(x + ZEROS + letters * ('a' - '0' - 10));
  }

  /** One decimal digit in each byte, the first lowest: halves all lanes at once, three times. */
  private static long spread(long value) {
    long fours = value / 10_000;
    long x = fours | (value - fours * 10_000) << 32;
    long twos = ((x * 10_486) >>> 20) & 0x0000007f0000007fL;
    x = (x - 100 * twos) << 16 | twos;
    long ones = ((x * 103) >>> 10) & 0x000f000f000f000fL;
    return (x - 10 * ones) << 8 | ones;
  }
}
