package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Objects;

/** The built-in list of words that name nobody, and may be copied from a variable part. */
final class CommonWords {
  private static final WordSet WORDS = load();

  private CommonWords() {}

  static boolean contains(long foldedHash) {
    return WORDS.contains(foldedHash);
  }

  private static WordSet load() {
    try (InputStream in = CommonWords.class.getResourceAsStream("common-words.txt")) {
      return new WordSet(new String(Objects.requireNonNull(in).readAllBytes(), US_ASCII));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
