package io.loadctl.coordinator.report;

import io.loadctl.proto.v1.SeriesRecord;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongBinaryOperator;

/** A value for each second, in bounded memory: when it is full, neighbours merge. */
final class BoundedSeries {
  private final int capacity;
  private final LongBinaryOperator merge;
  private long[] values;
  private int size;
  private long step;

  BoundedSeries(SeriesRecord record, int capacity, LongBinaryOperator merge) {
    this.capacity = capacity;
    this.merge = merge;
    this.values = record.getValuesList().stream().mapToLong(Long::longValue).toArray();
    this.size = values.length;
    this.step = Math.max(1, record.getStepS());
  }

  SeriesRecord save() {
    SeriesRecord.Builder record = SeriesRecord.newBuilder().setStepS(step);
    Arrays.stream(values, 0, size).forEach(record::addValues);
    return record.build();
  }

  /** The seconds in one entry, a power of two. */
  long step() {
    return step;
  }

  int size() {
    return size;
  }

  long get(int entry) {
    return entry < size ? values[entry] : 0;
  }

  void add(long second, long value) {
    while (second / step >= capacity) {
      widenTo(step * 2);
    }
    int entry = (int) (second / step);
    if (entry >= values.length) {
      values = Arrays.copyOf(values, Math.min(capacity, 2 * entry + 8));
    }
    values[entry] = merge.applyAsLong(values[entry], value);
    size = Math.max(size, entry + 1);
  }

  void widenTo(long wider) {
    while (step < wider) {
      long[] merged = new long[(size + 1) / 2];
      Arrays.setAll(merged, i -> merge.applyAsLong(get(2 * i), get(2 * i + 1)));
      values = merged;
      size = merged.length;
      step *= 2;
    }
  }

  /** Merges all from this many entries on into the last that stays. */
  void foldTo(int entries) {
    for (; size > entries; size--) {
      values[size - 2] = merge.applyAsLong(values[size - 2], values[size - 1]);
      values[size - 1] = 0;
    }
  }

  /** The first entries, padded with zeros. */
  List<Long> first(int entries) {
    return Arrays.stream(Arrays.copyOf(values, entries)).boxed().toList();
  }
}
