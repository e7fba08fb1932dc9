package io.loadctl.cli.learn;

import io.loadctl.cli.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What was seen in the place of one value: the first few values whole, and all of them in groups.
 */
final class ValueModel {
  private static final int FEW = 12;
  private static final int MAX_LISTED = 40;
  private static final int MAX_GROUPS = 24;
  private static final int LONGEST_KEPT = 200;

  final Kind kind;
  final @Nullable FoundTime time;
  final List<SeenValue> seen = new ArrayList<>(1);

  /** Empty while every value is among those that are kept whole. */
  final List<ValueGroup> groups = new ArrayList<>(0);

  long count;

  /** How often a value was not the one before it. */
  long changes;

  private long previous;
  private int unlisted;

  ValueModel(SampleValue first) {
    this.kind = first.kind;
    this.time = first.time;
  }

  /** Returns about how many bytes of memory it has grown by. */
  int add(byte[] record, SampleValue value) {
    count++;
    if (kind == Kind.TIME) {
      return 0;
    }
    long hash = TextHash.add(TextHash.START, record, value.start, value.end);
    changes += hash == previous ? 0 : 1;
    previous = hash;
    int before = memory();
    SeenValue known = find(hash, value);
    boolean listed = SeenValue.isListed(value);
    boolean room =
        listed ? seen.size() - unlisted < MAX_LISTED : unlisted < FEW && groups.isEmpty();
    int kept = 0;
    if (known == null && room && value.length() <= LONGEST_KEPT && kind != Kind.REST) {
      known = new SeenValue(record, value, hash);
      unlisted += listed ? 0 : 1;
      seen.add(known);
      kept = 100 + value.length();
    }
    if (known == null) {
      groupAll();
    }
    if (known != null) {
      known.count++;
    }
    if (known == null || (!known.listed && !groups.isEmpty())) {
      long number = value.isNumber() ? parse(record, value) : -1;
      groupOf(value.characters, value.length()).add(hash, value.length(), number, 1);
    }
    return kept + memory() - before;
  }

  boolean isConstant() {
    return groups.isEmpty() && seen.size() == 1;
  }

  /** Puts all the values that are not listed into groups. */
  void groupAll() {
    if (groups.isEmpty()) {
      seen.stream().filter(each -> !each.listed).forEach(this::group);
    }
  }

  private void group(SeenValue value) {
    boolean number = kind == Kind.WORD && value.characters == SampleValue.DIGIT;
    groupOf(value.characters, value.bytes)
        .add(value.hash, value.bytes, number ? Long.parseLong(value.text) : -1, value.count);
  }

  private ValueGroup groupOf(int written, int length) {
    int characters = kind == Kind.WORD ? written : 0;
    int lengthClass = kind == Kind.WORD ? ValueGroup.lengthClass(length) : 0;
    ValueGroup nearest = null;
    for (ValueGroup group : groups) {
      if (group.characters == characters && group.lengthClass == lengthClass) {
        return group;
      }
      if (!group.isNumber()
          && (nearest == null
              || Math.abs(group.lengthClass - lengthClass)
                  < Math.abs(nearest.lengthClass - lengthClass))) {
        nearest = group;
      }
    }
    if (nearest != null && groups.size() >= MAX_GROUPS && characters != SampleValue.DIGIT) {
      return nearest;
    }
    groups.add(new ValueGroup(characters, lengthClass));
    return groups.get(groups.size() - 1);
  }

  private @Nullable SeenValue find(long hash, SampleValue value) {
    for (int i = 0; i < seen.size(); i++) {
      if (seen.get(i).hash == hash && seen.get(i).harmless == value.harmless) {
        return seen.get(i);
      }
    }
    return null;
  }

  private int memory() {
    return groups.size() * (DistinctCount.BYTES + 100);
  }

  private static long parse(byte[] record, SampleValue value) {
    long number = 0;
    for (int at = value.start; at < value.end; at++) {
      number = number * 10 + record[at] - '0';
    }
    return number;
  }
}
