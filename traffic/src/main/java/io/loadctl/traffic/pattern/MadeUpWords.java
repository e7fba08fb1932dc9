package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
import java.util.HashSet;
import java.util.Set;

/**
 * The built-in dictionary: 4,096 pronounceable words of 4 to 7 letters. Its alphabet cannot spell
 * what alerts look for, such as "error", "fatal" or "denied".
 *
 * <p>A word and its space fit in a long. Words are drawn in pairs whose lengths add up to 13 bytes,
 * so where a pair goes does not wait for the pair before it, and a roll of the dice yields three.
 */
enum MadeUpWords implements Dictionary {
  SPACED,
  /** For header fields, which hold no spaces. */
  UNDERSCORED;

  private static final String CONSONANTS = "bdlmrstvz";
  private static final String VOWELS = "aeiou";
  private static final int SHORTEST = 5;
  private static final int LENGTHS = 4;
  private static final int PAIR_BYTES = 13;
  private static final int PAIRS_PER_ROLL = 3;

  /** Knuth's, for a linear congruential generator of 64 bits. */
  private static final long MULTIPLIER = 6364136223846793005L;

  /** A pair takes 9 bits for its first word, 2 for the lengths, and 9 for its second word. */
  private static final int WORD_BITS = 9;

  private static final int PAIR_BITS = 20;
  private static final long[] ALL = new long[(2 * LENGTHS) << WORD_BITS];
  private static final long[] FIRST = new long[ALL.length / 2];

  /** These end at the long's last byte, where the others begin at its first. */
  private static final long[] SECOND = new long[ALL.length / 2];

  static {
    Set<Long> seen = new HashSet<>();
    for (int i = 0; i < FIRST.length; i++) {
      int secondBytes = PAIR_BYTES - SHORTEST - i % LENGTHS;
      ALL[2 * i] = invent(SHORTEST + (i >> WORD_BITS), seen);
      ALL[2 * i + 1] = invent(secondBytes, seen);
      FIRST[i] = ALL[2 * i];
      SECOND[i] = ALL[2 * i + 1] << (Byte.SIZE * (Long.BYTES - secondBytes));
    }
  }

  @Override
  public Dictionary escaped(Escape escape) {
    return escape == Escape.TOKEN ? UNDERSCORED : SPACED;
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
    int end = at + count / 2 * PAIR_BYTES;
    fill(out, at, end, salt);
    // Written even where the count is even: that is cheaper than a branch on a random bit.
    end += putOne(out, end, salt) * (count & 1);
    for (int i = at; this == UNDERSCORED && i < end; i++) {
      out[i] = out[i] == ' ' ? (byte) '_' : out[i];
    }
    return end;
  }

  @Override
  public void fill(byte[] out, int at, int end, long salt) {
    long state = salt;
    for (int next = at; next < end; next += PAIRS_PER_ROLL * PAIR_BYTES) {
      // The salt is a roll already, so a cheaper generator will do; its weak low bits get the high.
      state = state * MULTIPLIER + 1;
      long bits = state ^ (state >>> 32);
      putPair(out, next, (int) bits);
      putPair(out, next + PAIR_BYTES, (int) (bits >>> PAIR_BITS));
      putPair(out, next + 2 * PAIR_BYTES, (int) (bits >>> (2 * PAIR_BITS)));
    }
  }

  /** Writes one word and its space, and returns their length. */
  static int putOne(byte[] out, int at, long bits) {
    long word = ALL[(int) bits & (ALL.length - 1)];
    Bytes.putLong(out, at, word);
    return Long.BYTES - (Long.numberOfLeadingZeros(word) >>> 3);
  }

  private static void putPair(byte[] out, int at, int bits) {
    long first = FIRST[bits & (FIRST.length - 1)];
    long second = SECOND[(bits >>> WORD_BITS) & (SECOND.length - 1)];
    int offset = PAIR_BYTES - Long.BYTES;
    Bytes.putLong(out, at + offset, second);
    Bytes.putLong(out, at, first | second << (Byte.SIZE * offset));
  }

  /**
   * A new word that with its space has this many bytes. It ends in a vowel, as few real ones do.
   */
  private static long invent(int bytes, Set<Long> seen) {
    for (int attempt = 0; ; attempt++) {
      long bits = Dice.roll(Dice.roll(0, seen.size()), attempt) >>> 1;
      long word = ' ';
      for (int place = 1; place < bytes; place++) {
        String letters = place % 2 == 1 ? VOWELS : CONSONANTS;
        word = word << Byte.SIZE | letters.charAt((int) (bits % letters.length()));
        bits /= letters.length();
      }
      if (seen.add(word)) {
        return word;
      }
    }
  }
}
