package io.loadctl.cli.learn;

import io.loadctl.cli.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;
import java.time.ZoneOffset;
import java.util.Collections;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * Writes templates as elements of one pattern, the most frequent first. This is the one place that
 * copies a value from a sample.
 */
final class TemplateWriter {
  /** Of fewer records than this, nobody can tell how a value varies. */
  static final int RARE = 5;

  private static final int MAX_GROUPS = 8;
  private static final int FEW_DIGITS = 4;

  private final StructureNames names;
  private final boolean dayFirst;
  private final Repetition repetition;
  private final MadeUpValues madeUp = new MadeUpValues();
  private final Generators generators = new Generators();
  private final SampleWords words = new SampleWords();
  private SampleWords newWords = new SampleWords();
  private boolean rare;
  private double share;

  /**
   * How much more, or less, values are repeated than in the sample's own places. A real log also
   * repeats a value from one template in the next, which this makes up for.
   *
   * @param own scales how long each value stays the same
   * @param whole all of a template's values stay the same for this many of its records
   */
  record Repetition(double own, double whole) {
    static final Repetition AS_SEEN = new Repetition(1, 0);
  }

  TemplateWriter(StructureNames names, boolean dayFirst, Repetition repetition) {
    this.names = names;
    this.dayFirst = dayFirst;
    this.repetition = repetition;
  }

  /** The words of the accepted templates. */
  SampleWords words() {
    return words;
  }

  /** The element of a template that has this share of all records. */
  String write(Template template, double ofAll) {
    rare = template.count < RARE;
    share = ofAll;
    newWords = new SampleWords();
    PatternText out = new PatternText();
    for (int place = 0; place < template.fields.size(); place++) {
      out.text(template.punctuation.get(place));
      List<FieldForm> forms = template.fields.get(place);
      if (forms.size() == 1) {
        form(forms.get(0), out);
      } else {
        Map<String, Long> options = new LinkedHashMap<>();
        forms.forEach(
            form ->
                options.merge(form(form, new PatternText()).toString(), form.weight, Long::sum));
        out.element(PatternText.pick(options));
      }
    }
    String element = out.text(template.punctuation.get(template.fields.size())).toString();
    return rare || element.startsWith("\"") ? element : sticky(wholeMessages(), element);
  }

  /** The template that was written last is part of the pattern. */
  void accept() {
    words.addAll(newWords);
  }

  private PatternText form(FieldForm form, PatternText out) {
    List<ValueModel> varying = form.values.stream().filter(value -> !value.isConstant()).toList();
    boolean letters =
        varying.stream()
            .flatMap(value -> value.seen.stream())
            .anyMatch(value -> (value.characters & SampleValue.LETTERS) != 0);
    if (varying.size() > 1
        && letters
        && !form.wholes.isEmpty()
        && form.wholes.size() * 2L <= form.seen) {
      Map<String, Long> options = new LinkedHashMap<>();
      for (FieldForm.Whole whole : form.wholes.values()) {
        PatternText option = new PatternText();
        for (int i = 0; i < whole.values.size(); i++) {
          option.text(form.joints.get(i));
          option.text(text(form.values.get(i), whole.values.get(i), whole.count));
        }
        options.merge(
            option.text(form.joints.get(whole.values.size())).toString(), whole.count, Long::sum);
      }
      return out.element(PatternText.pick(options));
    }
    for (int i = 0; i < form.values.size(); i++) {
      ValueModel value = form.values.get(i);
      out.text(form.joints.get(i));
      if (value.time != null) {
        out.element(timestamp(dayFirst ? value.time.withDayFirst() : value.time));
      } else if (value.isConstant()) {
        out.text(text(value, value.seen.get(0), value.count));
      } else {
        out.element(variable(value));
      }
    }
    return out.text(form.joints.get(form.values.size()));
  }

  /** The value itself if it is known to be harmless, and otherwise its substitute. */
  private String text(ValueModel place, SeenValue value, long times) {
    if (value.harmless) {
      return value.text;
    }
    if (names.stays(value)) {
      newWords.addRemaining(value.text);
      return value.text;
    }
    newWords.addReplaced(value.text, times);
    return madeUp.of(place.kind, value);
  }

  private String variable(ValueModel place) {
    List<SeenValue> unlisted = place.seen.stream().filter(value -> !value.listed).toList();
    boolean numbers =
        place.kind == Kind.WORD
            && unlisted.stream().allMatch(value -> value.characters == SampleValue.DIGIT);
    // A few digits are more likely codes than a range.
    boolean codes =
        unlisted.size() <= FEW_DIGITS && unlisted.stream().allMatch(value -> value.harmless);
    if (!codes && (numbers || unlisted.size() * 2L > place.count)) {
      place.groupAll();
    }
    long grouped = place.groups.stream().mapToLong(group -> group.count).sum();
    Map<String, Long> options = new LinkedHashMap<>();
    double sameByChance = 0;
    for (SeenValue value : place.seen) {
      // Among sizes, 404 is no status.
      boolean accident = value.characters == SampleValue.DIGIT && value.count * 20 < grouped;
      if (place.groups.isEmpty() || (value.listed && !accident)) {
        options.merge(PatternText.quote(text(place, value, value.count)), value.count, Long::sum);
        sameByChance += Math.pow((double) value.count / place.count, 2);
      } else if (!value.harmless
          && value.count > 1
          && (value.characters & SampleValue.DIGIT) == 0) {
        newWords.addReplaced(value.text, value.count);
      }
    }
    long most = unlisted.stream().mapToLong(value -> value.count).max().orElse(0);
    for (Map.Entry<ValueGroup, Long> group : largest(place.groups).entrySet()) {
      long count = group.getKey().count;
      long distinct = Math.max(1, Math.min(count, group.getKey().distinct.estimate()));
      boolean everNew = distinct > count * 0.7 && place.count > 1;
      boolean skewed = !everNew && most * distinct > 5 * count && most <= count;
      options.merge(
          generators.of(place.kind, group.getKey(), everNew ? 0 : distinct, skewed),
          group.getValue(),
          Long::sum);
      sameByChance += Math.pow((double) count / place.count, 2) / distinct;
    }
    double inARow = (place.count - 1) * (1 - sameByChance) / Math.max(1, place.changes - 1);
    double own = rare || inARow < 1.5 ? 0 : messagesFor(inARow) * repetition.own;
    return sticky(own / Math.max(1, wholeMessages()), PatternText.pick(options));
  }

  /**
   * The largest groups, each with its count and that of the smaller ones nearest to it in length.
   */
  private static Map<ValueGroup, Long> largest(List<ValueGroup> groups) {
    List<ValueGroup> sorted =
        groups.stream().sorted(Comparator.comparingLong(group -> -group.count)).toList();
    List<ValueGroup> kept = sorted.subList(0, Math.min(MAX_GROUPS, sorted.size()));
    Map<ValueGroup, Long> counts = new LinkedHashMap<>();
    for (ValueGroup group : sorted) {
      ValueGroup nearest =
          kept.contains(group)
              ? group
              : Collections.min(
                  kept,
                  Comparator.comparingDouble(
                      other -> Math.abs(other.meanLength() - group.meanLength())));
      counts.merge(nearest, group.count, Long::sum);
    }
    return counts;
  }

  /**
   * For how many messages of all templates a value must stay, to come this often in a row in its
   * own. If x of its records fall in such a stretch on average, a stretch that has any has x / (1 -
   * e^-x); for 2 in a row, x is 1.6.
   */
  private double messagesFor(double inARow) {
    double records = inARow;
    for (int step = 0; step < 20; step++) {
      records = inARow * (1 - Math.exp(-records));
    }
    return share > 0.9 ? inARow : records / share;
  }

  private double wholeMessages() {
    return repetition.whole == 0 ? 1 : 1 + repetition.whole / share;
  }

  private static String sticky(double messages, String element) {
    return messages < 1.05
        ? element
        : "sticky(" + PatternText.number(Math.min(1e9, messages), 3) + ", " + element + ")";
  }

  private static String timestamp(FoundTime time) {
    String zone =
        time.zone() == null ? "" : time.zone().equals(ZoneOffset.UTC) ? "UTC" : time.zone().getId();
    return "timestamp("
        + PatternText.quote(time.layout())
        + (zone.isEmpty() ? ")" : ", \"" + zone + "\")");
  }
}
