package io.loadctl.cli.learn;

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

  /** The same in any letter case of ASCII. */
  static long folded(byte[] text, int from, int to) {
    return addFolded(START, text, from, to);
  }

  static long addFolded(long start, byte[] text, int from, int to) {
    long hash = start;
    for (int at = from; at < to; at++) {
      hash = add(hash, text[at] >= 'A' && text[at] <= 'Z' ? text[at] | 0x20 : text[at]);
    }
    return hash;
  }
}
