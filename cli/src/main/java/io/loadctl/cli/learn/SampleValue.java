package io.loadctl.cli.learn;

import io.loadctl.traffic.logfile.FoundTime;
import org.jspecify.annotations.Nullable;

/**
 * The smallest part of a record: a word, a number, an address or a time. The tokenizer reuses it.
 */
final class SampleValue {
  static final int DIGIT = 1;
  static final int LOWER = 2;
  static final int UPPER = 4;

  /** Some letter is past f. */
  static final int NOT_HEX = 8;

  /** Digits that are no number: they begin with 0. */
  static final int PADDED = 16;

  /** Digits that are too many for a long. */
  static final int HUGE = 32;

  static final int LETTERS = LOWER | UPPER;

  enum Kind {
    WORD,
    IPV4,
    UUID,
    TIME,
    /** A syslog PRI value. */
    PRIORITY,
    /** All that follows the last value that a template has room for. */
    REST
  }

  Kind kind = Kind.WORD;
  int start;
  int end;

  /** Which of the constants above hold for its characters. */
  int characters;

  long foldedHash;
  @Nullable FoundTime time;

  ValueRole role = ValueRole.TEXT;

  /** It may be copied. */
  boolean harmless;

  /** It is an unknown key, program or code, and may be copied if {@link StructureNames} says so. */
  boolean structural;

  int length() {
    return end - start;
  }

  boolean isNumber() {
    return kind == Kind.WORD && characters == DIGIT;
  }

  boolean hasLetters() {
    return kind == Kind.WORD && (characters & LETTERS) != 0;
  }
}
