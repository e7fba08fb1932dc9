package io.loadctl.protocols.transport.request;

import io.loadctl.traffic.pattern.Escape;
import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.nio.ByteOrder;

/**
 * Puts a finished message into a record. It looks at eight bytes at a time, and allocates nothing.
 */
public final class RecordText {
  private static final VarHandle LONGS =
      MethodHandles.byteArrayViewVarHandle(long[].class, ByteOrder.LITTLE_ENDIAN);
  private static final long ONES = 0x0101010101010101L;
  private static final long HIGH_BITS = 0x8080808080808080L;

  private RecordText() {}

  /** The most that {@link #writeJson} writes for a message of this length. */
  public static int maxJsonBytes(int messageBytes, boolean plain) {
    return plain ? messageBytes : messageBytes * Escape.MAX_GROWTH;
  }

  /** Copies {@code text[from, to)} to {@code at}, and returns where the copy ends. */
  public static int write(byte[] text, int from, int to, byte[] out, int at) {
    System.arraycopy(text, from, out, at, to - from);
    return at + to - from;
  }

  /** As {@link #write}, escaped for the inside of a JSON string. A plain text needs no escapes. */
  public static int writeJson(byte[] text, int from, int to, boolean plain, byte[] out, int at) {
    if (plain) {
      return write(text, from, to, out, at);
    }
    int end = at;
    int next = from;
    for (; next + Long.BYTES <= to; next += Long.BYTES) {
      long word = (long) LONGS.get(text, next);
      if (needsEscape(word)) {
        end = Escape.JSON.apply(text, next, next + Long.BYTES, out, end);
      } else {
        LONGS.set(out, end, word);
        end += Long.BYTES;
      }
    }
    return Escape.JSON.apply(text, next, to, out, end);
  }

  private static boolean needsEscape(long word) {
    return (below(word, ' ') | below(word ^ ('"' * ONES), 1) | below(word ^ ('\\' * ONES), 1)) != 0;
  }

  /** Not 0 if any of the eight bytes is below the limit, which is at most 128. */
  private static long below(long word, int limit) {
    return (word - limit * ONES) & ~word & HIGH_BITS;
  }
}
