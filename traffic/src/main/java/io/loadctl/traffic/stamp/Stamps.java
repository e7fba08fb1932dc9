package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;

/**
 * The syntax of a stamp: {@code lc}, {@code d} for load or {@code m} for a marker, 8 digits that
 * name the run, {@code -}, and 32 digits of fields. Digits are base 32 ({@code 0-9a-v}), so no
 * relay escapes them, and a search engine's tokenizer sees two words.
 *
 * <p>The fields are the message's {@link Identity} (64 bits), its priority (8) and the top of its
 * due time (8); a proof of its text (40); the rest of the due time (30), and a check of the stamp
 * itself (10) that also names its {@link Extent}.
 */
public final class Stamps {
  /** The length of every stamp. */
  public static final int BYTES = 44;

  /** Holders and senders are numbered below this. */
  public static final int MAX_SENDERS = 1 << 17;

  static final byte LOAD = 'd';
  static final byte MARKER = 'm';
  static final int RUN_AT = 3;
  static final int DASH_AT = 11;
  static final int FIELDS_AT = 12;
  static final int CHECKSUM_MASK = 0xfffff;
  private static final long WORD_MASK = (1L << 40) - 1;

  static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.BIG_ENDIAN);
  static final long ONES = 0x0101010101010101L;
  static final long HIGH_BITS = ONES << 7;

  private Stamps() {}

  /** The 40 bits by which stamps name a run: FNV-1a of its id, folded. */
  public static long runKey(String runId) {
    long hash = 0xcbf29ce484222325L;
    for (byte b : runId.getBytes(UTF_8)) {
      hash = (hash ^ (b & 0xff)) * 0x100000001b3L;
    }
    return (hash ^ (hash >>> 40)) & WORD_MASK;
  }

  /** The word to search for to find a run's load. */
  public static String loadWord(long runKey) {
    return word(LOAD, runKey);
  }

  /** The word to search for to find a run's markers. */
  public static String markerWord(long runKey) {
    return word(MARKER, runKey);
  }

  private static String word(byte kind, long runKey) {
    byte[] digits = ByteBuffer.allocate(Long.BYTES).putLong(digits(runKey)).array();
    return "lc" + (char) kind + new String(digits, US_ASCII);
  }

  static void spell(byte[] out, int at, byte kind, long runDigits, long a, long b, long c, long d) {
    out[at] = 'l';
    out[at + 1] = 'c';
    out[at + 2] = kind;
    LONGS.set(out, at + RUN_AT, runDigits);
    out[at + DASH_AT] = '-';
    LONGS.set(out, at + FIELDS_AT, digits(a));
    LONGS.set(out, at + FIELDS_AT + 8, digits(b));
    LONGS.set(out, at + FIELDS_AT + 16, digits(c));
    LONGS.set(out, at + FIELDS_AT + 24, digits(d));
  }

  /** A quick test that all digits pass, and that blanks, dots and capitals fail. */
  static boolean mayBeDigits(long bytes) {
    long bit5 = ONES << 5;
    return (bytes & (bytes << 1 | bytes >>> 1) & bit5) == bit5;
  }

  /** Spells 40 bits as 8 digits, the first in the highest byte. */
  static long digits(long word) {
    long x = (word & 0xfffff00000L) << 12 | (word & 0xfffffL);
    x = (x & 0x000ffc00000ffc00L) << 6 | (x & 0x000003ff000003ffL);
    x = (x & 0x03e003e003e003e0L) << 3 | (x & 0x001f001f001f001fL);
    long letters = ((x + 118 * ONES) & HIGH_BITS) >>> 7;
    return x + '0' * ONES + letters * ('a' - '0' - 10);
  }

  /** The inverse of {@link #digits}, or -1 if a byte is no digit. */
  static long value(long digits) {
    long letters = (digits >>> 6) & ONES;
    long x = (digits - '0' * ONES - letters * ('a' - '0' - 10)) & (0x1f * ONES);
    x = (x & 0x1f001f001f001f00L) >>> 3 | (x & 0x001f001f001f001fL);
    x = (x & 0x03ff000003ff0000L) >>> 6 | (x & 0x000003ff000003ffL);
    x = (x >>> 32) << 20 | (x & 0xfffffL);
    // A digit has reached one or three of these bounds, and any other byte an even number.
    long odd =
        reaches(digits, '0')
            ^ reaches(digits, '9' + 1)
            ^ reaches(digits, 'a')
            ^ reaches(digits, 'w');
    return (odd & ~digits & HIGH_BITS) == HIGH_BITS ? x : -1;
  }

  /** Sets the high bit of each ASCII byte that is at least the bound. */
  private static long reaches(long bytes, int bound) {
    return bytes + (0x80 - bound) * ONES;
  }

  /** Folds words to 10 bits, which change with any one digit. */
  static long fold(long words) {
    long x = words ^ (words >>> 20);
    return (x ^ (x >>> 10)) & 0x3ff;
  }
}
