package io.loadctl.traffic.stamp;

import java.util.zip.CRC32C;

/**
 * Compares a text, exactly as it stands, with a stamp's proof. One thread at a time may call it.
 */
final class Checksums {
  private static final int SIDE = 1 << Extent.SIDE_BITS;

  // Each try is a chance in a million that a damaged text passes, and costs a pass over the text.
  private static final int MAX_LONG_STARTS = 32;
  private static final int MAX_FIELD_STARTS = 256;

  private final CRC32C crc = new CRC32C();

  /** Where the text of the last match began and ended. */
  int coveredFrom;

  int coveredTo;

  /** Whether the text that the stamp at {@code at} vouches for lies within {@code [from, to)}. */
  boolean match(byte[] text, int from, int at, int to, Extent extent, long proof) {
    int lengths = (int) (proof >>> Extent.CHECKSUM_BITS);
    int before = lengths >>> Extent.SIDE_BITS;
    int after = lengths & Extent.SIDE_MASK;
    int checksum = (int) proof & Stamps.CHECKSUM_MASK;
    return switch (extent) {
      case BEFORE -> at - lengths >= from && sum(text, at, lengths, 0) == checksum;
      case AFTER -> at + Stamps.BYTES + lengths <= to && sum(text, at, 0, lengths) == checksum;
      case AROUND ->
          at - before >= from
              && at + Stamps.BYTES + after <= to
              && sum(text, at, before, after) == checksum;
      case AROUND_LONG -> matchLong(text, from, at, to, before, after, checksum);
      case ELSEWHERE -> matchElsewhere(text, from, to, lengths, checksum);
      case OBJECT -> matchObject(text, from, at, to, checksum & Extent.DIGEST_MASK);
    };
  }

  private int sum(byte[] text, int at, int before, int after) {
    coveredFrom = at - before;
    coveredTo = at + Stamps.BYTES + after;
    crc.reset();
    crc.update(text, coveredFrom, before);
    if (after > 0) {
      crc.update(text, at + Stamps.BYTES, after);
    }
    return checksum();
  }

  private int checksum() {
    return (int) crc.getValue() & Stamps.CHECKSUM_MASK;
  }

  /**
   * The text before the stamp mostly fills the record or is short, so both ends are tried first.
   */
  private boolean matchLong(
      byte[] text, int from, int at, int to, int before, int after, int checksum) {
    if (at - before < from || at + Stamps.BYTES + after > to) {
      return false;
    }
    int starts = (at - before - from) / SIDE + 1;
    for (int tried = 0; tried < Math.min(starts, MAX_LONG_STARTS); tried++) {
      int more = tried % 2 == 0 ? starts - 1 - tried / 2 : tried / 2;
      sum(text, at, before + more * SIDE, after);
      for (; checksum() != checksum && coveredTo + SIDE <= to; coveredTo += SIDE) {
        crc.update(text, coveredTo, SIDE);
      }
      if (checksum() == checksum) {
        return true;
      }
    }
    return false;
  }

  /** Tries each stretch of the right length that stands between separators, from the last. */
  private boolean matchElsewhere(byte[] text, int from, int to, int length, int checksum) {
    int tried = 0;
    for (int start = to - length; start >= from && tried < MAX_FIELD_STARTS; start--) {
      if ((start + length == to || isSeparator(text[start + length]))
          && (start == from || isSeparator(text[start - 1]) || text[start - 1] == (byte) 0xbf)) {
        tried++;
        coveredFrom = start;
        coveredTo = start + length;
        crc.reset();
        crc.update(text, start, length);
        if (checksum() == checksum) {
          return true;
        }
      }
    }
    return false;
  }

  private static boolean isSeparator(byte b) {
    return (b & 0xff) <= ' ' || b == '"' || b == ',';
  }

  /** An object that was not written again reaches from the first brace to the last. */
  private boolean matchObject(byte[] text, int from, int at, int to, int checksum) {
    int open = from;
    while (open < at && !holdsBrace((long) Stamps.LONGS.get(text, open))) {
      open += Long.BYTES;
    }
    open = Math.min(open, at);
    while (open < at && text[open] != '{') {
      open++;
    }
    int close = to;
    while (close > at + Stamps.BYTES && text[close - 1] != '}') {
      close--;
    }
    return (sum(text, at, at - open, close - at - Stamps.BYTES) & Extent.DIGEST_MASK) == checksum;
  }

  private static boolean holdsBrace(long bytes) {
    long differences = bytes ^ ('{' * Stamps.ONES);
    return ((differences - Stamps.ONES) & ~differences & Stamps.HIGH_BITS) != 0;
  }
}
