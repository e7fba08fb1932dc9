package io.loadctl.cli.learn;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;

/** Finds or makes each record's template. When memory is full, the rarest are forgotten. */
final class TemplateTable {
  private static final long MAX_MEMORY = 48 << 20;
  private static final int MAX_WITH_SAME_PUNCTUATION = 32;
  private static final double LIKE_ENOUGH = 0.5;

  /** What is left of forgotten templates of about one size. */
  static final class Forgotten {
    long count;
    long bytes;
  }

  private final Map<Long, List<Template>> byPunctuation = new LinkedHashMap<>();
  private final Map<Long, Forgotten> forgotten = new TreeMap<>();
  private long memory;

  void add(Tokenizer record) {
    if (memory > MAX_MEMORY) {
      forgetRarest();
    }
    long hash = Template.punctuationHash(record);
    List<Template> candidates = byPunctuation.computeIfAbsent(hash, unused -> new ArrayList<>(1));
    Template best = null;
    double bestLikeness = 0;
    for (Template candidate : candidates) {
      double likeness =
          candidate.fields.size() == record.fieldCount() ? candidate.likeness(record) : 0;
      if (likeness > bestLikeness) {
        best = candidate;
        bestLikeness = likeness;
      }
    }
    if (best == null
        || (bestLikeness < LIKE_ENOUGH && candidates.size() < MAX_WITH_SAME_PUNCTUATION)) {
      best = new Template(record, hash);
      candidates.add(best);
    }
    memory += best.add(record);
  }

  /** The most frequent first. */
  List<Template> templates() {
    return byPunctuation.values().stream()
        .flatMap(List::stream)
        .sorted(Comparator.comparingLong(template -> -template.count))
        .toList();
  }

  Collection<Forgotten> forgotten() {
    return forgotten.values();
  }

  private void forgetRarest() {
    List<Template> all = templates();
    byPunctuation.clear();
    memory = 0;
    for (Template template : all) {
      if (memory + template.memory <= MAX_MEMORY / 2) {
        memory += template.memory;
        byPunctuation
            .computeIfAbsent(template.punctuationHash, unused -> new ArrayList<>(1))
            .add(template);
      } else {
        long size = Math.round(Math.log(template.meanBytes()) * 16);
        Forgotten same = forgotten.computeIfAbsent(size, unused -> new Forgotten());
        same.count += template.count;
        same.bytes += template.bytes;
      }
    }
  }
}
