package io.loadctl.traffic.pattern;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.traffic.dice.Dice;
import java.util.stream.IntStream;

/** {@code chars(MIN, MAX, "ALPHABET")}: random characters, such as those of a token or a name. */
record Characters(int min, int max, String alphabet) implements Element {
  /** One roll of the dice gives this many characters, each from 12 bits. */
  private static final int PER_ROLL = 5;

  static Element of(CallArguments arguments) {
    int min = arguments.count(0, 0, Step.MAX_BYTES);
    int max = arguments.count(1, min, Step.MAX_BYTES);
    String ranges = arguments.has(2) ? arguments.text(2) : "a-z";
    StringBuilder alphabet = new StringBuilder();
    int at = 0;
    while (at < ranges.length()) {
      boolean range = at + 2 < ranges.length() && ranges.charAt(at + 1) == '-';
      char first = ranges.charAt(at);
      char last = ranges.charAt(range ? at + 2 : at);
      if (first <= ' ' || last > '~' || last < first || alphabet.length() > 256) {
        throw arguments.wrong(2, "ASCII characters or ranges without spaces, such as \"a-z0-9_\",");
      }
      IntStream.rangeClosed(first, last).forEach(alphabet::appendCodePoint);
      at += range ? 3 : 1;
    }
    if (alphabet.chars().anyMatch(c -> "\"\\]".indexOf(c) >= 0) || alphabet.isEmpty()) {
      throw arguments.wrong(2, "at least one character, and no quote, backslash or ],");
    }
    return new Characters(min, max, alphabet.toString());
  }

  @Override
  public Step compile(CompileContext context) {
    byte[] letters = alphabet.getBytes(US_ASCII);
    long salt = context.salt();
    return new Step(max, true) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        long bits = Dice.roll(salt, turn);
        int end = at + min + (int) Dice.below(bits, max - min + 1L);
        for (int next = at; next < end; next += PER_ROLL) {
          bits = Dice.roll(bits, 0);
          for (int i = 0; i < PER_ROLL; i++) {
            out[next + i] = letters[(((int) (bits >>> (12 * i)) & 0xfff) * letters.length) >>> 12];
          }
        }
        return end;
      }
    };
  }
}
