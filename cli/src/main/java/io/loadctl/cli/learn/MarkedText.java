package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.SampleValue.DIGIT;
import static io.loadctl.cli.learn.SampleValue.LETTERS;
import static io.loadctl.cli.learn.SampleValue.LOWER;
import static io.loadctl.cli.learn.SampleValue.NOT_HEX;
import static io.loadctl.cli.learn.SampleValue.UPPER;

import java.util.Arrays;
import java.util.BitSet;

/**
 * A record's bytes, each with its kind of character and its role. The structure changes both: the n
 * of JSON's \n is punctuation. It is reused for one record after another.
 */
final class MarkedText {
  static final int PUNCTUATION = 0;

  /** Punctuation that holds the values of a field together. */
  static final int JOINS = 64;

  private static final ValueRole[] ROLES = ValueRole.values();
  private static final byte[] USUAL = new byte[256];

  static {
    for (int b = 0; b < USUAL.length; b++) {
      int letterCase = b >= 'A' && b <= 'Z' ? UPPER : LOWER;
      int letter = letterCase | (b > 127 || (b | 0x20) > 'f' ? NOT_HEX : 0);
      int other = Character.isDigit(b) ? DIGIT : ".-_/:@+%~$*!^".indexOf(b) >= 0 ? JOINS : 0;
      USUAL[b] = (byte) (b > 127 || Character.isLetter(b) ? letter : other);
    }
  }

  /** The bytes within quotes or within an XML element. */
  final BitSet enclosed = new BitSet();

  byte[] bytes = new byte[0];
  boolean hasKeys;
  private byte[] characters = new byte[0];
  private byte[] roles = new byte[0];

  void reset(byte[] record) {
    bytes = record;
    hasKeys = false;
    enclosed.clear();
    if (roles.length < record.length) {
      roles = new byte[record.length * 2];
      characters = new byte[roles.length];
    }
    mark(0, record.length, ValueRole.TEXT);
    int all = 0;
    for (int at = 0; at < record.length; at++) {
      characters[at] = USUAL[record[at] & 0xff];
      all |= record[at];
    }
    for (int at = 0; all < 0 && at < record.length; at++) {
      int length = (record[at] & 0xe0) == 0xc0 ? 2 : (record[at] & 0xf0) == 0xe0 ? 3 : 0;
      if (length > 0 && at + length <= record.length && !isWordCharacter(codePoint(at, length))) {
        setCharacters(at, at + length, PUNCTUATION);
      }
    }
  }

  /** Beyond ASCII only a few signs are punctuation. An emoji, for example, may say something. */
  static boolean isWordCharacter(int codePoint) {
    return codePoint < 128
        ? (USUAL[codePoint] & (LETTERS | DIGIT)) != 0
        : !(codePoint < 0xc0
            || (codePoint >= 0x2000 && codePoint < 0x2070)
            || (codePoint >= 0x2190 && codePoint < 0x2200)
            || (codePoint >= 0x2500 && codePoint < 0x2600)
            || codePoint == 0xfeff);
  }

  /** Whether a byte is a letter or a digit, before the structure is known. */
  static boolean isWordByte(int b) {
    return (USUAL[b & 0xff] & (LETTERS | DIGIT)) != 0;
  }

  @SuppressWarnings("EnumOrdinal") // Bytes are filled much faster than references.
  void mark(int from, int to, ValueRole role) {
    Arrays.fill(roles, from, to, (byte) role.ordinal());
    hasKeys |= role == ValueRole.KEY;
  }

  ValueRole role(int at) {
    return at < bytes.length ? ROLES[roles[at]] : ValueRole.TEXT;
  }

  void setCharacters(int from, int to, int kind) {
    Arrays.fill(characters, from, to, (byte) kind);
  }

  /** {@link #JOINS}, or the constants of {@link SampleValue}; 0 outside the record. */
  int of(int at) {
    return at >= 0 && at < bytes.length ? characters[at] : PUNCTUATION;
  }

  /** The kinds of all these characters together. */
  int ofAll(int from, int to) {
    int kinds = 0;
    for (int at = from; at < to; at++) {
      kinds |= characters[at];
    }
    return kinds;
  }

  boolean is(int at, char wanted) {
    return at >= 0 && at < bytes.length && bytes[at] == wanted;
  }

  boolean isAnyOf(int at, String wanted) {
    return at >= 0 && at < bytes.length && wanted.indexOf(bytes[at]) >= 0;
  }

  boolean isWordAt(int at) {
    return (of(at) & (LETTERS | DIGIT)) != 0;
  }

  boolean isHexAt(int at) {
    return isWordAt(at) && (of(at) & NOT_HEX) == 0;
  }

  int digitsEnd(int start) {
    int end = start;
    while (end < bytes.length && characters[end] == DIGIT) {
      end++;
    }
    return end;
  }

  int wordEnd(int start) {
    int end = start;
    while (end < bytes.length && (characters[end] & (LETTERS | DIGIT)) != 0) {
      end++;
    }
    return end;
  }

  /** The value of up to 18 digits. */
  long number(int from, int to) {
    long number = 0;
    for (int at = from; at < to; at++) {
      number = number * 10 + bytes[at] - '0';
    }
    return number;
  }

  private int codePoint(int start, int length) {
    int codePoint = bytes[start] & (length == 2 ? 0x1f : 0x0f);
    for (int at = start + 1; at < start + length; at++) {
      codePoint = (codePoint << 6) | (bytes[at] & 0x3f);
    }
    return codePoint;
  }
}
