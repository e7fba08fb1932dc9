package io.loadctl.traffic.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;

/** FNV-1a in 64 bits, which stands for a text wherever the text itself need not be kept. */
final class TextHash {
  static final long START = 0xcbf29ce484222325L;

  private TextHash() {}

  static long add(long hash, long value) {
    return (hash ^ value) * 0x100000001b3L;
  }

  static long add(long start, byte[] text, int from, int to) {
    long hash = start;
    for (int at = from; at < to; at++) {
      hash = add(hash, text[at]);
    }
    return hash;
  }

  /** The same in any letter case. */
  static long folded(byte[] text, int from, int to) {
    long hash = START;
    for (int at = from; at < to; at++) {
      hash = add(hash, text[at] | 0x20);
    }
    return hash;
  }

  /** The folded hashes of words with spaces between them, ready for a binary search. */
  static long[] sorted(String words) {
    return Arrays.stream(words.strip().split("\\s+"))
        .mapToLong(word -> folded(word.getBytes(US_ASCII), 0, word.length()))
        .sorted()
        .toArray();
  }
}
