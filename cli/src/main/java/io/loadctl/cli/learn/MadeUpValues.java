package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.cli.learn.SampleValue.Kind;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.UUID;

/**
 * Gives a value of the sample a substitute of the same length and kind, the same wherever it
 * stands. The substitute depends on the order of asking and not on the value's characters.
 */
final class MadeUpValues {
  /** Reserved by RFC 1112 and never given out, so no sample has them. */
  static final String NETWORK = "240";

  private static final int ATTEMPTS = 50;

  /** The largest day, minute, byte, port and int. */
  private static final long[] CEILINGS = {31, 59, 255, 65_535, Integer.MAX_VALUE};

  private final Map<Long, String> substitutes = new HashMap<>();
  private final Set<String> used = new HashSet<>();
  private final Random random = new Random(1);

  String of(Kind kind, SeenValue value) {
    // The same text may be a word in one place, and hex digits in another.
    return substitutes.computeIfAbsent(
        TextHash.add(value.hash, value.characters), unused -> fresh(kind, value));
  }

  /** The limit that a number is within and that its substitute must not pass: a port stays one. */
  static long ceiling(long number) {
    return Arrays.stream(CEILINGS).filter(most -> number <= most).min().orElse(Long.MAX_VALUE);
  }

  /** Of digits that are no number. JSON allows a 0 first only where the sample had one. */
  static char firstDigit(int characters) {
    return (characters & SampleValue.PADDED) != 0 ? '0' : '1';
  }

  /** The alphabet of {@code chars} for values with these characters. */
  static String alphabet(int characters) {
    boolean hex = (characters & SampleValue.NOT_HEX) == 0 && (characters & SampleValue.DIGIT) != 0;
    String letters =
        ((characters & SampleValue.LOWER) == 0 ? "" : hex ? "a-f" : "a-z")
            + ((characters & SampleValue.UPPER) == 0 ? "" : hex ? "A-F" : "A-Z");
    return letters + ((characters & SampleValue.DIGIT) != 0 || letters.isEmpty() ? "0-9" : "");
  }

  private String fresh(Kind kind, SeenValue value) {
    String text = value.text;
    // There are only ten values of one digit, so at last one may be used twice.
    for (int attempt = 0;
        text.equalsIgnoreCase(value.text) || (used.contains(text) && attempt < ATTEMPTS);
        attempt++) {
      text =
          switch (kind) {
            case IPV4 -> address(value.bytes);
            case UUID ->
                UUID.nameUUIDFromBytes(Long.toString(random.nextLong()).getBytes(US_ASCII))
                    .toString();
            default -> (value.characters & SampleValue.LETTERS) == 0 ? digits(value) : word(value);
          };
    }
    used.add(text);
    boolean capitalised =
        Character.isUpperCase(value.text.charAt(0)) && (value.characters & SampleValue.DIGIT) == 0;
    return capitalised ? text.substring(0, 1).toUpperCase(Locale.ROOT) + text.substring(1) : text;
  }

  private String address(int length) {
    StringBuilder text = new StringBuilder(NETWORK);
    for (int octets = 3; octets > 0; octets--) {
      int digits = Math.max(1, Math.min(3, (length - text.length()) / octets - 1));
      text.append('.')
          .append(
              digits == 1
                  ? 1 + random.nextInt(9)
                  : digits == 2 ? 10 + random.nextInt(90) : 100 + random.nextInt(155));
    }
    return text.toString();
  }

  private String digits(SeenValue value) {
    if (value.characters == SampleValue.DIGIT) {
      long least = (long) Math.pow(10, value.bytes - 1);
      long most = Math.min(least * 10 - 1, ceiling(Long.parseLong(value.text)));
      return Long.toString(random.nextLong(least, most + 1));
    }
    StringBuilder text = new StringBuilder().append(firstDigit(value.characters));
    random.ints(value.bytes - 1L, 0, 10).forEach(text::append);
    return text.toString();
  }

  private String word(SeenValue value) {
    int length = value.bytes;
    int characters = value.characters;
    boolean digits = (characters & SampleValue.DIGIT) != 0;
    String alphabet = alphabet(characters);
    StringBuilder text = new StringBuilder();
    for (int at = 0; at < length; at++) {
      if (digits) {
        // A name in XML must begin with a letter, and letters come first in the alphabet.
        boolean letter = at == 0 && length > 1 && !Character.isDigit(value.text.charAt(0));
        int range = letter ? 0 : random.nextInt(alphabet.length() / 3) * 3;
        int first = alphabet.charAt(range);
        text.append((char) (first + random.nextInt(alphabet.charAt(range + 2) - first + 1)));
      } else {
        String letters = (length - at) % 2 == 1 ? "aeiou" : "bdklmnprstvz";
        text.append(letters.charAt(random.nextInt(letters.length())));
      }
    }
    boolean upper = (characters & SampleValue.LETTERS) == SampleValue.UPPER;
    return upper ? text.toString().toUpperCase(Locale.ROOT) : text.toString();
  }
}
