package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/** The built-in words of the trade. They name nobody, and so may be copied from a sample. */
final class Vocabulary {
  private static final WordSet WORDS =
      new WordSet(
          Stream.of(
                  read("words"),
                  read("products"),
                  read("nouns").flatMap(noun -> Stream.of(noun, withS(noun))),
                  read("verbs").flatMap(Vocabulary::formsOfVerb))
              .flatMap(words -> words)
              .toList());

  /** Words of the trade that are also names, accounts or common passwords. */
  private static final WordSet ALSO_NAMES = new WordSet(read("also-names").toList());

  private static final int LONGEST_COMPOUND = 64;

  private Vocabulary() {}

  /** Whether a word is on the list, and is not known as a name. */
  static boolean has(long foldedHash) {
    return WORDS.contains(foldedHash) && !ALSO_NAMES.contains(foldedHash);
  }

  static boolean has(byte[] text, int from, int to) {
    return has(TextHash.folded(text, from, to));
  }

  /** Such as "page" and "max". */
  static boolean hasAsNameToo(long foldedHash) {
    return ALSO_NAMES.contains(foldedHash);
  }

  /**
   * Whether a text is made of the list's words, as in NullPointerException, retry_count and eth0.
   * One of several may be a name too, as in pageSize.
   */
  static boolean hasAllWords(byte[] text, int from, int to) {
    int end = to > from && Character.isDigit(text[to - 1]) ? to - 1 : to;
    int known = 0;
    int names = 0;
    int start = from;
    for (int at = from + 1; at <= end && to - from <= LONGEST_COMPOUND; at++) {
      if (at == end || !MarkedText.isWordByte(text[at]) || beginsWord(text, at, end)) {
        long hash = TextHash.folded(text, start, at);
        boolean name = ALSO_NAMES.contains(hash);
        if (at - start < 2 || !(name || WORDS.contains(hash))) {
          return false;
        }
        names += name ? 1 : 0;
        known += name ? 0 : 1;
        at += at < end && !MarkedText.isWordByte(text[at]) ? 1 : 0;
        start = at;
      }
    }
    return known > 0 && names <= 1 && start >= end;
  }

  /** The capital in retryCount, and the last one in IOException. */
  private static boolean beginsWord(byte[] text, int at, int end) {
    return Character.isUpperCase(text[at])
        && (Character.isLowerCase(text[at - 1])
            || (at + 1 < end && Character.isLowerCase(text[at + 1])));
  }

  private static String withS(String word) {
    if (word.matches(".*[^aeiou]y")) {
      return word.substring(0, word.length() - 1) + "ies";
    }
    return word + (word.matches(".*(s|x|sh|ch)") ? "es" : "s");
  }

  /** A verb whose last letter is doubled is listed with that letter after a plus: stop+p. */
  private static Stream<String> formsOfVerb(String entry) {
    String verb = entry.contains("+") ? entry.substring(0, entry.indexOf('+')) : entry;
    String stem =
        verb.endsWith("e") ? verb.substring(0, verb.length() - 1) : entry.replace("+", "");
    String third = withS(verb);
    String past =
        third.endsWith("ies") ? third.substring(0, third.length() - 1) + "d" : stem + "ed";
    return List.of(verb, third, past, stem + "ing").stream();
  }

  private static Stream<String> read(String list) {
    try (InputStream in = Vocabulary.class.getResourceAsStream("vocabulary/" + list + ".txt")) {
      return Stream.of(
          new String(Objects.requireNonNull(in).readAllBytes(), US_ASCII).strip().split("\\s+"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
