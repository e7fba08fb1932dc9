package io.loadctl.traffic.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Arrays;
import java.util.Objects;

/** The built-in list of words that name nobody, and may be copied from a variable part. */
final class CommonWords {
  private static final long[] HASHES = load();

  private CommonWords() {}

  static boolean contains(long foldedHash) {
    return Arrays.binarySearch(HASHES, foldedHash) >= 0;
  }

  private static long[] load() {
    try (InputStream in = CommonWords.class.getResourceAsStream("common-words.txt")) {
      return TextHash.sorted(new String(Objects.requireNonNull(in).readAllBytes(), US_ASCII));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
