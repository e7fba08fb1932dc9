package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;

/** Records with the same punctuation and keys, and mostly the same words. */
final class Template {
  private static final int MAX_FORMS = 12;

  final long punctuationHash;

  /** What stands before each field, and after the last. */
  final List<String> punctuation = new ArrayList<>();

  final List<List<FieldForm>> fields = new ArrayList<>();
  final boolean severalLines;
  long count;
  long bytes;
  long lines;
  long memory;

  /** Each field's words while they have never varied, and otherwise 0. */
  private final long[] fixedWords;

  /** The first record's wording, and the one place where other records differ from it, or -1. */
  private final long[] wording;

  private int variedWording = -1;

  /** The places where the first record has words that are no key. */
  private final int[] compared;

  Template(Tokenizer record, long punctuationHash) {
    this.punctuationHash = punctuationHash;
    this.severalLines = record.record().lines() > 1;
    this.fixedWords = new long[record.fieldCount()];
    this.wording = new long[record.fieldCount()];
    for (int place = 0; place <= record.fieldCount(); place++) {
      int start = record.punctuationStart(place);
      punctuation.add(
          new String(record.text(), start, record.punctuationEnd(place) - start, UTF_8));
      memory += 150 + record.punctuationEnd(place) - start;
    }
    for (int place = 0; place < record.fieldCount(); place++) {
      fields.add(new ArrayList<>(1));
      fixedWords[place] = record.field(place).wordsHash;
      wording[place] = record.field(place).wording ? fixedWords[place] : 0;
    }
    this.compared =
        IntStream.range(0, record.fieldCount())
            .filter(place -> fixedWords[place] != 0 && !record.field(place).key)
            .toArray();
  }

  static long punctuationHash(Tokenizer record) {
    long hash = TextHash.START;
    for (int place = 0; place <= record.fieldCount(); place++) {
      hash =
          TextHash.add(
              hash, record.text(), record.punctuationStart(place), record.punctuationEnd(place));
      boolean key = place < record.fieldCount() && record.field(place).key;
      hash = TextHash.add(hash, key ? record.field(place).wordsHash : 1 << 8);
    }
    return hash;
  }

  /**
   * The share of its fixed words that the record has too; keys do not count, as they are the same
   * anyway. One different word counts as half alike at least, since that word is likely a name.
   *
   * <p>The wording may vary in only one place. Fields are generated independently, so "Connection
   * closed" and "Session opened" would also give "Connection opened", which no parser expects.
   */
  double likeness(Tokenizer record) {
    int same = 0;
    int different = 0;
    int varied = variedWording < 0 ? 0 : 1;
    for (int place : compared) {
      SampleField field = record.field(place);
      varied += place != variedWording && hasOtherWording(place, field) ? 1 : 0;
      if (fixedWords[place] != 0) {
        same += fixedWords[place] == field.wordsHash ? 1 : 0;
        different += fixedWords[place] == field.wordsHash ? 0 : 1;
      }
    }
    // Of two that fit, the one with more fixed words wins.
    double share = (same + 1.0) / (same + 1 + different);
    return (varied > 1 ? share * 0.4 : share) + same * 1e-6;
  }

  /** Returns about how many bytes of memory it has grown by. */
  long add(Tokenizer record) {
    long before = count == 0 ? 0 : memory;
    count++;
    bytes += record.text().length;
    lines += record.record().lines();
    for (int place = 0; place < fixedWords.length; place++) {
      SampleField field = record.field(place);
      fixedWords[place] = fixedWords[place] == field.wordsHash ? field.wordsHash : 0;
      variedWording = hasOtherWording(place, field) ? place : variedWording;
      addField(fields.get(place), record, field);
    }
    return memory - before;
  }

  double meanBytes() {
    return (double) bytes / count;
  }

  private boolean hasOtherWording(int place, SampleField field) {
    return field.wording && wording[place] != 0 && wording[place] != field.wordsHash;
  }

  private void addField(List<FieldForm> forms, Tokenizer record, SampleField field) {
    long hash = FieldForm.hashOf(record, field);
    for (int i = 0; i < forms.size(); i++) {
      if (forms.get(i).hash == hash) {
        memory += forms.get(i).add(record, field);
        return;
      }
    }
    if (forms.size() < MAX_FORMS) {
      forms.add(new FieldForm(record, field, hash));
      memory += forms.get(forms.size() - 1).add(record, field);
    } else {
      int length = field.end - field.start;
      FieldForm nearest =
          Collections.min(
              forms, Comparator.comparingLong(form -> Math.abs(form.bytes / form.seen - length)));
      nearest.weight++;
    }
  }
}
