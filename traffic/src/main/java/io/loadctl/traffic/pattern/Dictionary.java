package io.loadctl.traffic.pattern;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import java.util.Iterator;

/** The words of {@code randword}, {@code words()} and padding. Immutable. */
public interface Dictionary {
  /** The longest file of words. */
  int MAX_FILE_BYTES = 16 << 20;

  /** The longest word, before escaping. */
  int MAX_WORD_BYTES = 255;

  static Dictionary builtIn() {
    return MadeUpWords.SPACED;
  }

  /** One word or phrase on each line; blank lines and the space around a word do not count. */
  static Dictionary of(String text) {
    PackedStrings.Builder words = new PackedStrings.Builder();
    Iterator<String> lines = text.lines().iterator();
    for (int line = 1; lines.hasNext(); line++) {
      String word = lines.next().replace('\u00a0', ' ').strip();
      byte[] spaced = (word + " ").getBytes(UTF_8);
      if (spaced.length > MAX_WORD_BYTES + 1) {
        throw new BadInputException(
            "line " + line, "longer than 255 bytes; a dictionary has one word on each line");
      }
      if (!word.isEmpty()) {
        words.add(spaced);
      }
    }
    if (words.size() == 0) {
      throw new BadInputException("there are no words in it");
    }
    return new ListedWords(words.build());
  }

  Dictionary escaped(Escape escape);

  /** The longest word with the space after it. */
  int longest();

  /** As {@link Step#isPlain}. */
  boolean isPlain();

  /** Writes words, each with a space after it, and returns their end. The salt must be a roll. */
  int write(byte[] out, int at, int count, long salt);

  /** Writes words at least up to {@code end}, and less than a word and a step's slack past it. */
  void fill(byte[] out, int at, int end, long salt);
}
