package io.loadctl.traffic.stamp;

/**
 * Which text a stamp's checksum covers, and so how to read its proof: 40 bits, of which the lower
 * 20 are the checksum and the upper 20 are lengths, except for {@link #OBJECT}.
 */
enum Extent {
  /** So many bytes before the stamp. */
  BEFORE(1),
  /** So many bytes after the stamp. */
  AFTER(2),
  /** Both sides, with 10 bits for each length. */
  AROUND(3),
  /** Both sides, with each length modulo 1,024. */
  AROUND_LONG(4),
  /** So many bytes elsewhere in the record. */
  ELSEWHERE(5),
  /** A JSON object: its members (4 bits), its {@link JsonDigest} (18) and its checksum (18). */
  OBJECT(6);

  static final int CHECKSUM_BITS = 20;
  static final int SIDE_BITS = 10;
  static final int SIDE_MASK = (1 << SIDE_BITS) - 1;
  static final int MAX_LENGTH = (1 << 20) - 1;
  static final int DIGEST_BITS = 18;
  static final int DIGEST_MASK = (1 << DIGEST_BITS) - 1;
  static final int MAX_MEMBERS = 15;

  private static final Extent[] ALL = values();
  private static final int MULTILINE = 8;

  /**
   * Times this, a code of 5 bits fills both halves of the stamp's check. One wrong digit changes
   * only one half, so it never turns one kind of stamp into another.
   */
  private static final int BOTH_HALVES = 33;

  /** Part of the stamp's format. The constants are declared in its order. */
  private final int code;

  Extent(int code) {
    this.code = code;
  }

  /** What a whole stamp of this kind folds to. */
  int fold(boolean multiline) {
    return (code | (multiline ? MULTILINE : 0)) * BOTH_HALVES;
  }

  static boolean isFoldOfStamp(int fold) {
    int code = fold & 0x1f;
    return fold == code * BOTH_HALVES
        && ((code >= BEFORE.code && code <= OBJECT.code)
            || (code > MULTILINE && code < MULTILINE + OBJECT.code));
  }

  static Extent ofFold(int fold) {
    return ALL[(fold & (MULTILINE - 1)) - BEFORE.code];
  }

  static boolean isMultiline(int fold) {
    return (fold & MULTILINE) != 0;
  }
}
