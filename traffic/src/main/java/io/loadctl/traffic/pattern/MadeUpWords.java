package io.loadctl.traffic.pattern;

import java.util.HashSet;
import java.util.Set;

/**
 * The built-in dictionary: 4,096 pronounceable words of 3 to 7 letters. Its alphabet cannot spell
 * what alerts look for, such as "error", "fatal" or "denied". A word and its space fit in a long,
 * so a word costs one load and one store, and one roll of the dice yields five.
 */
final class MadeUpWords implements Dictionary {
  private static final int BITS = 12;
  private static final int COUNT = 1 << BITS;
  private static final int PER_ROLL = Long.SIZE / BITS;
  private static final String CONSONANTS = "bdhjklmrstvz";
  private static final String VOWELS = "aeiou";
  private static final String LENGTHS = "3445556666777777";

  static final MadeUpWords SPACED = new MadeUpWords(' ');

  private final long[] words = new long[COUNT];

  private MadeUpWords(char space) {
    Set<Long> seen = new HashSet<>();
    for (int turn = 0; seen.size() < COUNT; turn++) {
      long bits = Dice.roll(0, turn) >>> 1;
      int length = LENGTHS.charAt((int) (bits % LENGTHS.length())) - '0';
      bits /= LENGTHS.length();
      long word = (long) space << (8 * length);
      for (int i = 0; i < length; i++) {
        // Every word ends in a vowel, which keeps nearly all real ones out.
        String letters = (length - i) % 2 == 1 ? VOWELS : CONSONANTS;
        word |= (long) letters.charAt((int) (bits % letters.length())) << (8 * i);
        bits /= letters.length();
      }
      if (seen.add(word)) {
        words[seen.size() - 1] = word;
      }
    }
  }

  @Override
  public Dictionary escaped(Escape escape) {
    return escape == Escape.TOKEN ? ForTokens.WORDS : this;
  }

  @Override
  public int longest() {
    return Long.BYTES;
  }

  @Override
  public boolean isPlain() {
    return true;
  }

  @Override
  public int write(byte[] out, int at, int count, long salt) {
    int end = at;
    int left = count;
    for (; left >= PER_ROLL; left -= PER_ROLL) {
      end = putFive(out, end, Dice.roll(salt, left));
    }
    for (long bits = Dice.roll(salt, 0); left > 0; left--, bits >>>= BITS) {
      end = put(out, end, bits);
    }
    return end;
  }

  @Override
  public void fill(byte[] out, int at, int end, long salt) {
    int next = at;
    for (int i = 0; next < end; i++) {
      next = putFive(out, next, Dice.roll(salt, i));
    }
  }

  private int putFive(byte[] out, int at, long bits) {
    int end = put(out, at, bits);
    end = put(out, end, bits >>> BITS);
    end = put(out, end, bits >>> (2 * BITS));
    end = put(out, end, bits >>> (3 * BITS));
    return put(out, end, bits >>> (4 * BITS));
  }

  private int put(byte[] out, int at, long bits) {
    long word = words[(int) bits & (words.length - 1)];
    Bytes.putLong(out, at, word);
    return at + Long.BYTES - (Long.numberOfLeadingZeros(word) >>> 3);
  }

  private static final class ForTokens {
    static final MadeUpWords WORDS = new MadeUpWords('_');
  }
}
