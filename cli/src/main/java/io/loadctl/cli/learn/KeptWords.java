package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * The words that the user keeps. An entry with punctuation, such as db-1.example.com, is kept only
 * where all of it stands.
 */
final class KeptWords {
  static final KeptWords NONE = new KeptWords(List.of());

  private static final int LONGEST_ENTRY = 256;
  private static final Pattern OUTER_PUNCTUATION =
      Pattern.compile("^[\\p{Punct}\\s]+|(?<![\\p{Punct}\\s])[\\p{Punct}\\s]++$");

  private final WordSet entries;
  private final int longest;

  KeptWords(List<String> words) {
    List<String> all =
        words.stream()
            .map(word -> OUTER_PUNCTUATION.matcher(word).replaceAll(""))
            .filter(word -> !word.isEmpty())
            .flatMap(KeptWords::inEachCase)
            .toList();
    entries = new WordSet(all);
    longest = all.stream().mapToInt(word -> word.getBytes(UTF_8).length).max().orElse(0);
  }

  /** Marks the values that are kept as harmless. */
  void mark(Tokenizer record) {
    for (int first = 0; longest > 0 && first < record.valueCount(); first++) {
      int start = record.value(first).start;
      int limit = start + Math.min(longest, LONGEST_ENTRY);
      long hash = TextHash.START;
      int at = start;
      for (int last = first;
          last < record.valueCount() && record.value(last).end <= limit;
          last++) {
        hash = TextHash.addFolded(hash, record.text(), at, record.value(last).end);
        at = record.value(last).end;
        for (int i = first; entries.contains(hash) && i <= last; i++) {
          record.value(i).harmless = true;
        }
      }
    }
  }

  /** A hash ignores the letter case only within ASCII. */
  private static Stream<String> inEachCase(String word) {
    String lower = word.toLowerCase(Locale.ROOT);
    String capitalised = lower.substring(0, 1).toUpperCase(Locale.ROOT) + lower.substring(1);
    return Stream.of(word, lower, capitalised, word.toUpperCase(Locale.ROOT));
  }
}
