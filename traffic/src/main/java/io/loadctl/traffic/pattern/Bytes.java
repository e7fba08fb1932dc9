package io.loadctl.traffic.pattern;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/** Writes text eight bytes at a time, and so past its end, by no more than {@link Step#SLACK}. */
public final class Bytes {
  static final int SHORT_COPY = 32;

  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long ZEROS = '0' * ONES;
  private static final long EIGHT_DIGITS = 100_000_000;
  private static final long SIX_DIGITS = 1_000_000;

  /** The digits of each number below 1,000. The length is a power of two to spare a check. */
  private static final int[] THREE_DIGITS = new int[1024];

  static {
    for (int i = 0; i < 1_000; i++) {
      THREE_DIGITS[i] = i / 100 | (i / 10 % 10) << 8 | (i % 10) << 16;
    }
  }

  private Bytes() {}

  /** Stores eight bytes, the lowest first. */
  public static void putLong(byte[] out, int at, long bytes) {
    LONGS.set(out, at, bytes);
  }

  /** Copies the first {@link #SHORT_COPY} bytes, with no call and no branch. */
  static void copyShort(byte[] in, byte[] out, int at) {
    for (int i = 0; i < SHORT_COPY; i += Long.BYTES) {
      putLong(out, at + i, getLong(in, i));
    }
  }

  static long getLong(byte[] in, int at) {
    return (long) LONGS.get(in, at);
  }

  /** Writes a number that is not negative, and returns where it ends. */
  static int decimal(byte[] out, int at, long value) {
    return value < SIX_DIGITS
        ? withoutLeadingZeros(out, at, spreadSix(value) << 16)
        : largeDecimal(out, at, value);
  }

  private static int largeDecimal(byte[] out, int at, long value) {
    return value < EIGHT_DIGITS
        ? withoutLeadingZeros(out, at, spread(value))
        : digits(out, decimal(out, at, value / EIGHT_DIGITS), value % EIGHT_DIGITS, 8);
  }

  private static int withoutLeadingZeros(byte[] out, int at, long digits) {
    int leadingZeros = Long.numberOfTrailingZeros(digits | 1L << 56) >>> 3;
    putLong(out, at, (digits + ZEROS) >>> (leadingZeros << 3));
    return at + 8 - leadingZeros;
  }

  /** Writes a number in exactly {@code count} digits, from 1 to 9. */
  static int digits(byte[] out, int at, long value, int count) {
    if (count <= 3) {
      putLong(out, at, (three(value) + ZEROS) >>> ((3 - count) << 3));
    } else if (count <= 6) {
      putLong(out, at, (spreadSix(value) + ZEROS) >>> ((6 - count) << 3));
    } else if (count == 9) {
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

  /** Eight decimal digits, one in each byte, the first lowest. */
  private static long spread(long value) {
    long millions = (value * 1_125_899_907L) >>> 50;
    return three(millions) >>> 8 | spreadSix(value - millions * SIX_DIGITS) << 16;
  }

  /** The product divides by 1,000, exactly for six digits and faster than Java's own way. */
  private static long spreadSix(long value) {
    long thousands = (value * 4_294_968L) >>> 32;
    return three(thousands) | three(value - thousands * 1_000) << 24;
  }

  private static long three(long value) {
    return THREE_DIGITS[(int) value & (THREE_DIGITS.length - 1)];
  }
}
