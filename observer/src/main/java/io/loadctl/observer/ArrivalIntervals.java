package io.loadctl.observer;

import io.loadctl.proto.v1.ArrivalInterval;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * Counts load by the time of its arrival. In a long run neighbouring intervals are joined, so
 * memory is bounded; each keeps its longest pause, so an outage is still dated exactly.
 */
final class ArrivalIntervals {
  private static final int MAX_INTERVALS = 16_384;

  private final long originNanos;
  private long spanNanos = 250_000_000L;

  /** Ascending, and only those in which something arrived. */
  private List<ArrivalInterval.Builder> intervals = new ArrayList<>();

  private int changedFrom;

  ArrivalIntervals(long originNanos) {
    this.originNanos = originNanos;
  }

  void record(long nowNanos, int distinct, int duplicates) {
    if (intervals.size() == MAX_INTERVALS && nowNanos >= newest().getUntilNanos()) {
      joinNeighbours();
    }
    // Threads read the clock before they take the tally's lock, so they may come out of order.
    long at = intervals.isEmpty() ? nowNanos : Math.max(nowNanos, newest().getLastNanos());
    append(at, at, distinct, duplicates);
  }

  private void append(long firstNanos, long lastNanos, long distinct, long duplicates) {
    if (intervals.isEmpty() || firstNanos >= newest().getUntilNanos()) {
      long from = originNanos + Math.floorDiv(firstNanos - originNanos, spanNanos) * spanNanos;
      intervals.add(
          ArrivalInterval.newBuilder()
              .setFromNanos(from)
              .setUntilNanos(from + spanNanos)
              .setFirstNanos(firstNanos));
    } else {
      notePause(newest().getLastNanos(), firstNanos);
    }
    ArrivalInterval.Builder interval = newest();
    interval
        .setLastNanos(lastNanos)
        .setDistinct(interval.getDistinct() + distinct)
        .setDuplicates(interval.getDuplicates() + duplicates);
    changedFrom = Math.min(changedFrom, intervals.size() - 1);
  }

  private void notePause(long fromNanos, long untilNanos) {
    ArrivalInterval.Builder interval = newest();
    if (untilNanos - fromNanos > interval.getPauseUntilNanos() - interval.getPauseFromNanos()) {
      interval.setPauseFromNanos(fromNanos).setPauseUntilNanos(untilNanos);
    }
  }

  private void joinNeighbours() {
    while (intervals.size() == MAX_INTERVALS) {
      List<ArrivalInterval.Builder> halves = intervals;
      intervals = new ArrayList<>();
      spanNanos *= 2;
      for (ArrivalInterval.Builder half : halves) {
        append(half.getFirstNanos(), half.getLastNanos(), half.getDistinct(), half.getDuplicates());
        notePause(half.getPauseFromNanos(), half.getPauseUntilNanos());
      }
    }
  }

  private ArrivalInterval.Builder newest() {
    return intervals.get(intervals.size() - 1);
  }

  void reportChanges(boolean everything, Consumer<ArrivalInterval> listener) {
    for (int i = everything ? 0 : changedFrom; i < intervals.size(); i++) {
      listener.accept(intervals.get(i).build());
    }
    changedFrom = intervals.size();
  }
}
