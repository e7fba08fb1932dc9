package io.loadctl.cli.learn;

import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;

/** What became of the samples' words that are not in the vocabulary. */
final class SampleWords {
  private final Set<String> remaining = new TreeSet<>();
  private final Map<String, Long> replaced = new HashMap<>();

  void addRemaining(String word) {
    remaining.add(word);
  }

  void addReplaced(String word, long times) {
    replaced.merge(word, times, Long::sum);
  }

  void addAll(SampleWords more) {
    remaining.addAll(more.remaining);
    more.replaced.forEach(this::addReplaced);
  }

  /** The keys, programs and codes that are in the scenario, in alphabetical order. */
  List<String> remaining() {
    return List.copyOf(remaining);
  }

  /** Words before numbers, and the most frequent first. Ever new values are not among them. */
  List<String> replaced() {
    return replaced.entrySet().stream()
        .sorted(
            Comparator.comparing(
                    (Map.Entry<String, Long> word) -> Character.isDigit(word.getKey().charAt(0)))
                .thenComparing(word -> -word.getValue())
                .thenComparing(Map.Entry::getKey))
        .map(Map.Entry::getKey)
        .toList();
  }
}
