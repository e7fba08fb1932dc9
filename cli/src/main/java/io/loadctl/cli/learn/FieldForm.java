package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** One form of a field, such as {@code /WORD/WORD.WORD}, and what was seen in it. */
final class FieldForm {
  private static final int FEW = 24;
  private static final int LONGEST_KEPT = 200;

  /** A whole field, as its values. */
  static final class Whole {
    final List<SeenValue> values = new ArrayList<>();
    long count;
  }

  final long hash;

  /** What stands before each value, and after the last. */
  final List<String> joints = new ArrayList<>();

  final List<ValueModel> values = new ArrayList<>();

  /**
   * The different fields, while they are few. They keep values together that vary together: three
   * e-mail addresses stay three, and do not become nine.
   */
  final Map<Long, Whole> wholes = new LinkedHashMap<>(2);

  long seen;
  long bytes;

  /** Also counts fields of forms that had no room, and that it stands for. */
  long weight;

  private boolean many;

  FieldForm(Tokenizer record, SampleField field, long hash) {
    this.hash = hash;
    int at = field.start;
    for (int i = field.first; i < field.until; i++) {
      joints.add(new String(record.text(), at, record.value(i).start - at, UTF_8));
      values.add(new ValueModel(record.value(i)));
      at = record.value(i).end;
    }
    joints.add(new String(record.text(), at, field.end - at, UTF_8));
    many = values.size() < 2 || values.stream().anyMatch(value -> value.time != null);
  }

  static long hashOf(Tokenizer record, SampleField field) {
    long hash = TextHash.START;
    int at = field.start;
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      hash =
          TextHash.add(
              TextHash.add(hash, record.text(), at, value.start), value.kind.name().hashCode());
      hash = value.time == null ? hash : TextHash.add(hash, value.time.layout().hashCode());
      at = value.end;
    }
    return TextHash.add(hash, record.text(), at, field.end);
  }

  /** Returns about how many bytes of memory it has grown by. */
  int add(Tokenizer record, SampleField field) {
    int grown = seen == 0 ? 300 + 250 * values.size() + field.end - field.start : 0;
    seen++;
    weight++;
    bytes += field.end - field.start;
    for (int i = field.first; i < field.until; i++) {
      grown += values.get(i - field.first).add(record.text(), record.value(i));
    }
    return many ? grown : grown + addWhole(record, field);
  }

  private int addWhole(Tokenizer record, SampleField field) {
    byte[] text = record.text();
    long key = TextHash.add(TextHash.START, text, field.start, field.end);
    Whole whole = wholes.get(key);
    if (whole != null) {
      whole.count++;
      return 0;
    }
    if (wholes.size() == FEW || field.end - field.start > LONGEST_KEPT) {
      many = true;
      wholes.clear();
      return 0;
    }
    whole = new Whole();
    whole.count = 1;
    for (int i = field.first; i < field.until; i++) {
      SampleValue value = record.value(i);
      whole.values.add(
          new SeenValue(text, value, TextHash.add(TextHash.START, text, value.start, value.end)));
    }
    wholes.put(key, whole);
    return 150 + 120 * values.size();
  }
}
