package io.loadctl.cli.learn;

import java.util.HashMap;
import java.util.Map;

/**
 * Decides which keys, programs' names and codes stay although they are not in the vocabulary.
 *
 * <p>A format repeats its keys, so one that is rare may be data. So may one that is a name about as
 * often as it is a key, as in {"user":"ann","quota":{"ann":3}}. If someone tries the user "shop"
 * now and then, the key "shop" stays.
 */
final class StructureNames {
  private static final int FREQUENT = 5;

  private final Map<Long, Long> counts = new HashMap<>();
  private final HarmlessValues values;
  private final long least;

  StructureNames(TemplateTable table, long records, HarmlessValues values) {
    this.values = values;
    // In a short sample, a tenth of the records is enough.
    this.least = Math.min(FREQUENT, records / 10);
    table.templates().stream()
        .flatMap(template -> template.fields.stream())
        .flatMap(forms -> forms.stream())
        .flatMap(form -> form.values.stream())
        .flatMap(place -> place.seen.stream())
        .filter(value -> value.structural)
        .forEach(value -> counts.merge(value.foldedHash, value.count, Long::sum));
  }

  boolean stays(SeenValue value) {
    long count = counts.getOrDefault(value.foldedHash, 0L);
    return value.structural
        && (value.role == ValueRole.PROGRAM
            || (count >= least && values.timesPrivate(value.foldedHash) * 2L < count));
  }
}
