package io.loadctl.traffic.series;

import io.loadctl.proto.v1.SeriesSamples;
import java.util.Arrays;
import java.util.OptionalDouble;

/**
 * The samples of one series, by the second of the run. Memory is bounded: when the cells are full,
 * neighbours merge. A cell keeps its count, sum and maximum, so that merging changes neither the
 * mean nor the peak. One thread at a time may call it.
 */
public final class Samples {
  private static final int CAPACITY = 3600;

  private int[] counts = new int[0];
  private double[] sums = new double[0];
  private double[] maxima = new double[0];
  private int size;
  private int step = 1;

  /** The first cell that has changed since {@link #takeChanges}. */
  private int changedFrom;

  /** A value that is not finite is a gap, and so is one from before the start. */
  public void add(long second, double value) {
    if (second >= 0 && Double.isFinite(value)) {
      merge(second, 1, value, value);
    }
  }

  /** Adds the samples that another process took of the same series. */
  public void addAll(Samples other) {
    widenTo(other.step);
    for (int cell = 0; cell < other.size; cell++) {
      merge((long) cell * other.step, other.counts[cell], other.sums[cell], other.maxima[cell]);
    }
  }

  private void merge(long second, int count, double sum, double max) {
    if (count == 0) {
      return;
    }
    while (second / step >= CAPACITY) {
      widenTo(step * 2);
    }
    int cell = (int) (second / step);
    grow(cell + 1);
    maxima[cell] = counts[cell] == 0 ? max : Math.max(maxima[cell], max);
    counts[cell] += count;
    sums[cell] += sum;
    changedFrom = Math.min(changedFrom, cell);
  }

  private void grow(int cells) {
    if (cells > counts.length) {
      int length = Math.min(CAPACITY, 2 * cells);
      counts = Arrays.copyOf(counts, length);
      sums = Arrays.copyOf(sums, length);
      maxima = Arrays.copyOf(maxima, length);
    }
    size = Math.max(size, cells);
  }

  private void widenTo(int wider) {
    if (wider > step) {
      Samples merged = new Samples();
      merged.step = wider;
      merged.addAll(this);
      counts = merged.counts;
      sums = merged.sums;
      maxima = merged.maxima;
      size = merged.size;
      step = wider;
      changedFrom = 0;
    }
  }

  /** The cells that have changed since the last call, or all of them. */
  public SeriesSamples.Builder takeChanges(boolean everything) {
    int first = everything ? 0 : Math.min(changedFrom, size);
    SeriesSamples.Builder changes = SeriesSamples.newBuilder().setStepS(step).setFirst(first);
    for (int cell = first; cell < size; cell++) {
      changes.addCounts(counts[cell]).addSums(sums[cell]).addMaxima(maxima[cell]);
    }
    changedFrom = size;
    return changes;
  }

  /** Takes what {@link #takeChanges} gave in another process. */
  public void replace(SeriesSamples changes) {
    int cells = changes.getCountsCount();
    if (changes.getStepS() < 1
        || Integer.bitCount(changes.getStepS()) != 1
        || Integer.toUnsignedLong(changes.getFirst()) + cells > CAPACITY
        || changes.getSumsCount() != cells
        || changes.getMaximaCount() != cells
        || changes.getCountsList().stream().anyMatch(count -> count < 0)
        || !changes.getSumsList().stream().allMatch(Double::isFinite)
        || !changes.getMaximaList().stream().allMatch(Double::isFinite)) {
      throw new IllegalArgumentException("the samples of a series are malformed");
    }
    if (changes.getStepS() < step) {
      return; // A call that was overtaken.
    }
    widenTo(changes.getStepS());
    grow(changes.getFirst() + cells);
    for (int i = 0; i < cells; i++) {
      counts[changes.getFirst() + i] = changes.getCounts(i);
      sums[changes.getFirst() + i] = changes.getSums(i);
      maxima[changes.getFirst() + i] = changes.getMaxima(i);
    }
  }

  /** The value of the seconds in {@code [from, until)}; empty where they have no sample. */
  public OptionalDouble value(Merge merge, long from, long until) {
    long count = 0;
    double sum = 0;
    double max = Double.NEGATIVE_INFINITY;
    for (long cell = from / step; cell < size && cell * step < until; cell++) {
      if (counts[(int) cell] > 0) {
        // A cell that is wider than a row gives each row its part of a sum.
        long shared = Math.min(until, (cell + 1) * step) - Math.max(from, cell * step);
        count += counts[(int) cell];
        sum += sums[(int) cell] * (merge == Merge.SUM ? (double) shared / step : 1);
        max = Math.max(max, maxima[(int) cell]);
      }
    }
    return count == 0
        ? OptionalDouble.empty()
        : OptionalDouble.of(
            switch (merge) {
              case MEAN -> sum / count;
              case MAX -> max;
              case SUM -> sum;
            });
  }

  /** How many seconds have a sample, if each was sampled once. */
  public long sampledSeconds() {
    return Arrays.stream(counts, 0, size).mapToLong(count -> Math.min(count, step)).sum();
  }
}
