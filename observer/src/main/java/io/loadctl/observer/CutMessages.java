package io.loadctl.observer;

/**
 * Guesses whether a message has no stamp because a relay cut it off. It is only a hint, which the
 * report gives where messages were lost. One thread at a time may call it.
 */
final class CutMessages {
  /** RFC 5424 makes every receiver take 480 bytes, and few limits are much lower. */
  private static final int LEAST_LIMIT = 200;

  /** A relay may write a header of its own, longer or shorter, before what it kept. */
  private static final int HEADER_BYTES = 128;

  private static final int STAMP_WORD_BYTES = 11;

  private int lastLength;

  boolean looksCut(byte[] bytes, int from, int to) {
    int length = to - from;
    boolean sameAsLast = length >= LEAST_LIMIT && length == lastLength;
    lastLength = length >= LEAST_LIMIT ? length : lastLength;
    return sameAsLast || isNearUsualLimit(length) || endsWithinStamp(bytes, from, to);
  }

  /** The usual limits are powers of two from 1 KiB on, or a little less. */
  private static boolean isNearUsualLimit(int length) {
    int limit = Integer.highestOneBit(length + HEADER_BYTES);
    return limit >= 1024 && length <= limit + HEADER_BYTES;
  }

  private static boolean endsWithinStamp(byte[] bytes, int from, int to) {
    int dash = to - 1;
    while (dash >= from && dash > to - 33 && Character.isLetterOrDigit(bytes[dash])) {
      dash--;
    }
    int start = dash - STAMP_WORD_BYTES;
    return start >= from
        && bytes[dash] == '-'
        && bytes[start] == 'l'
        && bytes[start + 1] == 'c'
        && bytes[start + 2] == 'd';
  }
}
