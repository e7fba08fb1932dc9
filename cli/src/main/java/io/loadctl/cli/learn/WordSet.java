package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;

/** A fixed set of words in any letter case, which is searched without making a string. */
final class WordSet {
  private final long[] foldedHashes;

  /** Takes words with blanks between them. */
  WordSet(String words) {
    foldedHashes =
        Arrays.stream(words.strip().split("\\s+"))
            .mapToLong(word -> TextHash.folded(word.getBytes(US_ASCII), 0, word.length()))
            .sorted()
            .toArray();
  }

  /** Whether it has the word with this {@link TextHash#folded} hash. */
  boolean contains(long foldedHash) {
    return Arrays.binarySearch(foldedHashes, foldedHash) >= 0;
  }
}
