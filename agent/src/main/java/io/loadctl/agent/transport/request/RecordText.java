package io.loadctl.agent.transport.request;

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

  /** Whether the text is valid UTF-8, which a replayed line need not be. */
  public static boolean isUtf8(byte[] text, int from, int to) {
    int at = from;
    while (at < to) {
      if (at + Long.BYTES <= to && ((long) LONGS.get(text, at) & HIGH_BITS) == 0) {
        at += Long.BYTES;
      } else if (text[at] >= 0) {
        at++;
      } else {
        int length = characterLength(text, at, to);
        if (length == 0) {
          return false;
        }
        at += length;
      }
    }
    return true;
  }

  /** Of the character that begins with a byte above 127, or 0 if it is not valid (RFC 3629). */
  private static int characterLength(byte[] text, int at, int to) {
    int lead = text[at] & 0xff;
    int length = lead < 0xc2 || lead > 0xf4 ? 0 : lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (length == 0 || at + length > to) {
      return 0;
    }
    for (int i = 1; i < length; i++) {
      if ((text[at + i] & 0xc0) != 0x80) {
        return 0;
      }
    }
    int second = text[at + 1] & 0xff;
    boolean overlong = (lead == 0xe0 && second < 0xa0) || (lead == 0xf0 && second < 0x90);
    boolean noCharacter = (lead == 0xed && second > 0x9f) || (lead == 0xf4 && second > 0x8f);
    return overlong || noCharacter ? 0 : length;
  }

  private static boolean needsEscape(long word) {
    return (below(word, ' ') | below(word ^ ('"' * ONES), 1) | below(word ^ ('\\' * ONES), 1)) != 0;
  }

  /** Not 0 if any of the eight bytes is below the limit, which is at most 128. */
  private static long below(long word, int limit) {
    return (word - limit * ONES) & ~word & HIGH_BITS;
  }
}
