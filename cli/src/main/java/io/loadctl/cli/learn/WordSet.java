package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Collection;
import java.util.List;

/** A fixed set of words in any letter case, which is searched without making a string. */
final class WordSet {
  /** An open hash table that is at most half full. 0 is an empty slot. */
  private final long[] foldedHashes;

  /** Takes words with blanks between them. */
  WordSet(String words) {
    this(List.of(words.strip().split("\\s+")));
  }

  WordSet(Collection<String> words) {
    foldedHashes = new long[Math.max(64, Integer.highestOneBit(words.size()) * 4)];
    for (String word : words) {
      byte[] bytes = word.getBytes(UTF_8);
      long hash = TextHash.folded(bytes, 0, bytes.length);
      foldedHashes[slot(hash)] = hash;
    }
  }

  /** Whether it has the word with this {@link TextHash#folded} hash. */
  boolean contains(long foldedHash) {
    return foldedHashes[slot(foldedHash)] != 0;
  }

  private int slot(long hash) {
    int mask = foldedHashes.length - 1;
    int slot = Long.hashCode(hash) & mask;
    while (foldedHashes[slot] != 0 && foldedHashes[slot] != hash) {
      slot = (slot + 1) & mask;
    }
    return slot;
  }
}
