package io.loadctl.observer;

import com.google.protobuf.ByteString;
import io.loadctl.proto.v1.IntervalSightings;
import io.loadctl.traffic.delivery.Latencies;
import java.util.ArrayList;
import java.util.List;
import java.util.TreeMap;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * Latencies by the second in which messages were due. Only recent seconds have a live histogram,
 * and in a long run neighbours are joined, so memory is bounded.
 */
final class LatencyIntervals {
  private static final long SECOND_NANOS = 1_000_000_000L;

  /** A little more than a timeline's 3,600 rows, so that no interval is wider than a row. */
  private static final int MAX_INTERVALS = 4096;

  private static final int MAX_LIVE = 64;

  private final long originNanos;
  private final List<Interval> live = new ArrayList<>();
  private TreeMap<Long, Interval> byNumber = new TreeMap<>();
  private int seconds = 1;

  private @Nullable Interval current;
  private long currentFromNanos;
  private long currentUntilNanos;

  private static final class Interval {
    @Nullable Histogram live;
    ByteString packed = ByteString.EMPTY;
    long count;
    long reportedCount;

    ByteString encoded() {
      return live == null ? packed : Latencies.encode(live);
    }
  }

  LatencyIntervals(long originNanos) {
    this.originNanos = originNanos;
  }

  void record(long dueNanos, long latencyMicros) {
    Interval interval = current;
    if (interval == null || dueNanos < currentFromNanos || dueNanos >= currentUntilNanos) {
      interval = turnTo(dueNanos);
    }
    Histogram histogram = interval.live;
    (histogram == null ? unpack(interval) : histogram).recordValue(latencyMicros);
    interval.count++;
  }

  private Interval turnTo(long dueNanos) {
    if (byNumber.size() >= MAX_INTERVALS) {
      joinNeighbours();
    }
    long span = seconds * SECOND_NANOS;
    long number = Math.floorDiv(dueNanos - originNanos, span);
    currentFromNanos = originNanos + number * span;
    currentUntilNanos = currentFromNanos + span;
    current = byNumber.computeIfAbsent(number, absent -> new Interval());
    return current;
  }

  private Histogram unpack(Interval interval) {
    if (live.size() >= MAX_LIVE) {
      pack(live.remove(0));
    }
    Histogram histogram = new Histogram(2);
    Latencies.add(histogram, interval.packed);
    interval.live = histogram;
    live.add(interval);
    return histogram;
  }

  private static void pack(Interval interval) {
    interval.packed = interval.encoded();
    interval.live = null;
  }

  private void joinNeighbours() {
    TreeMap<Long, Interval> halves = byNumber;
    byNumber = new TreeMap<>();
    live.clear();
    seconds *= 2;
    halves.forEach(
        (number, half) -> {
          Interval whole = byNumber.computeIfAbsent(number >> 1, absent -> new Interval());
          Latencies.add(whole.live == null ? unpack(whole) : whole.live, half.encoded());
          whole.count += half.count;
        });
  }

  void reportChanges(boolean everything, Consumer<IntervalSightings> listener) {
    byNumber.forEach(
        (number, interval) -> {
          if (everything || interval.count != interval.reportedCount) {
            interval.reportedCount = interval.count;
            listener.accept(
                IntervalSightings.newBuilder()
                    .setFromNanos(originNanos + number * seconds * SECOND_NANOS)
                    .setSeconds(seconds)
                    .setReceived(interval.count)
                    .setLatencyMicros(interval.encoded())
                    .build());
          }
        });
  }
}
