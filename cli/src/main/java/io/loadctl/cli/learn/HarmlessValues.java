package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.SampleValue.DIGIT;
import static io.loadctl.cli.learn.SampleValue.LETTERS;
import static io.loadctl.cli.learn.SampleValue.LOWER;
import static io.loadctl.cli.learn.SampleValue.UPPER;

import io.loadctl.cli.learn.SampleValue.Kind;
import java.time.ZoneId;
import java.util.HashMap;
import java.util.Map;

/**
 * Decides which values of a record may be copied into the scenario. All others are replaced,
 * whether they vary or not. Whether an unknown key stays is left to {@link StructureNames}, which
 * sees all records.
 */
final class HarmlessValues {
  private static final int MAX_REMEMBERED = 200_000;
  private static final int LONGEST_NAME = 48;

  /** These say that there is no value, or belong to its syntax. */
  private static final WordSet ANYWHERE =
      new WordSet("0 true false null nil none nan infinity bearer basic cdata 127.0.0.1 0.0.0.0");

  private static final WordSet ZONES = new WordSet(ZoneId.getAvailableZoneIds());

  private final Map<Long, Integer> timesPrivate = new HashMap<>();
  private final Tokenizer record;
  private final PrivatePlaces places;
  private final KeptWords kept;

  HarmlessValues(Tokenizer record, KeptWords kept) {
    this.record = record;
    this.places = new PrivatePlaces(record);
    this.kept = kept;
  }

  /** How often a word stood alone in the place of a name or a secret. */
  int timesPrivate(long foldedHash) {
    return timesPrivate.getOrDefault(foldedHash, 0);
  }

  /** Marks the record that the tokenizer has just read. */
  void mark() {
    places.mark();
    for (int i = 0; i < record.valueCount(); i++) {
      SampleValue value = record.value(i);
      value.harmless = isHarmless(value, i);
      value.structural = !value.harmless && isStructural(value);
    }
    kept.mark(record);
    for (int place = 0; place < record.fieldCount(); place++) {
      SampleField field = record.field(place);
      if (field.until == field.first + 1) {
        remember(record.value(field.first));
      } else if (isZone(field)) {
        for (int i = field.first; i < field.until; i++) {
          record.value(i).harmless = true;
        }
      }
      field.summarise(record);
    }
  }

  private boolean isHarmless(SampleValue value, int i) {
    if (value.kind != Kind.WORD) {
      return value.kind == Kind.PRIORITY || ANYWHERE.contains(value.foldedHash);
    }
    if (value.role == ValueRole.STANDARD || ANYWHERE.contains(value.foldedHash)) {
      return true;
    }
    if (value.role == ValueRole.PRIVATE) {
      return false;
    }
    boolean likelyName = value.role == ValueRole.LIKELY_NAME;
    if (!value.hasLetters()) {
      return !likelyName && (value.length() == 1 || isWellKnownNumber(value, i));
    }
    if (Vocabulary.has(value.foldedHash)) {
      return !isSurname(value, i);
    }
    if (likelyName) {
      return false;
    }
    if (Vocabulary.hasAsNameToo(value.foldedHash)) {
      return (value.characters & UPPER) == 0;
    }
    return value.length() == 1
        || ((value.characters & (UPPER | DIGIT)) != 0
            && Vocabulary.hasAllWords(record.text(), value.start, value.end));
  }

  /** A status or a port, but not the 404 of 415-404-1234 or of 1.404. */
  private boolean isWellKnownNumber(SampleValue value, int i) {
    MarkedText text = record.marked();
    return Vocabulary.has(value.foldedHash)
        && !(text.isAnyOf(value.start - 1, "-./")
            && text.of(value.start - 2) == DIGIT
            && record.value(i - 1).kind != Kind.IPV4)
        && !(text.isAnyOf(value.end, "-./") && text.of(value.end + 1) == DIGIT);
  }

  /** A word with a capital after an unknown one with a capital, as in "Ann Service". */
  private boolean isSurname(SampleValue value, int i) {
    if (i == 0 || value.role != ValueRole.TEXT || !isCapitalised(value)) {
      return false;
    }
    SampleValue before = record.value(i - 1);
    return before.end + 1 == value.start
        && record.marked().is(before.end, ' ')
        && before.role != ValueRole.PRIVATE
        && !before.harmless
        && isCapitalised(before)
        && !Vocabulary.has(before.foldedHash);
  }

  private boolean isCapitalised(SampleValue value) {
    return value.kind == Kind.WORD
        && (value.characters & (LETTERS | DIGIT)) == (LOWER | UPPER)
        && Character.isUpperCase(record.text()[value.start]);
  }

  private boolean isStructural(SampleValue value) {
    if (value.kind != Kind.WORD || value.length() > LONGEST_NAME) {
      return false;
    }
    return switch (value.role) {
      case KEY, PROGRAM ->
          value.hasLetters() && !ValueShapes.looksRandom(record.marked(), value.start, value.end);
      case CODE ->
          value.length() <= 10
              || record.marked().is(value.start - 1, 'x')
              || !ValueShapes.looksRandom(record.marked(), value.start, value.end);
      default -> false;
    };
  }

  /** Such as Europe/Berlin. */
  private boolean isZone(SampleField field) {
    return field.until > field.first
        && record.marked().is(record.value(field.first).end, '/')
        && isCapitalised(record.value(field.first))
        && ZONES.contains(TextHash.folded(record.text(), field.start, field.end));
  }

  /** Random ids would fill the memory, and are no keys anyway. */
  private void remember(SampleValue value) {
    if ((value.role == ValueRole.PRIVATE || value.role == ValueRole.LIKELY_NAME)
        && !value.harmless
        && value.hasLetters()
        && (value.characters & DIGIT) == 0
        && (timesPrivate.size() < MAX_REMEMBERED || timesPrivate.containsKey(value.foldedHash))) {
      timesPrivate.merge(value.foldedHash, 1, (a, b) -> Math.max(a, a + b));
    }
  }
}
