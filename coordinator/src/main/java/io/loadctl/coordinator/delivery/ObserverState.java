package io.loadctl.coordinator.delivery;

import static io.loadctl.coordinator.delivery.TimelineRowIndex.SECOND_NANOS;

import io.loadctl.proto.v1.ArrivalInterval;
import io.loadctl.proto.v1.IntervalSightings;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.SightingTotals;
import java.time.Duration;
import java.util.Collection;
import java.util.Map;
import java.util.TreeMap;

/** One observer's part in one place of one run, through all its streams. */
final class ObserverState {
  /** How long one that is silent is waited for: enough to dial another coordinator. */
  static final long PATIENCE_NANOS = Duration.ofSeconds(10).toNanos();

  final ObserverHello hello;
  SightingTotals totals = SightingTotals.getDefaultInstance();
  long lastContactNanos;

  /** The report has said that it is gone. */
  boolean missed;

  private final TreeMap<Long, Interval> intervals = new TreeMap<>();
  private final TreeMap<Long, ArrivalInterval> arrivals = new TreeMap<>();

  /** Compared by identity, so that a row of the timeline knows cheaply whether it has changed. */
  static final class Interval {
    final IntervalSightings sightings;

    Interval(IntervalSightings sightings) {
      this.sightings = sightings;
    }
  }

  ObserverState(ObserverHello hello, long nowNanos) {
    this.hello = hello;
    this.lastContactNanos = nowNanos;
  }

  void put(IntervalSightings interval) {
    long from = interval.getFromNanos();
    intervals.subMap(from, from + Math.max(1, interval.getSeconds()) * SECOND_NANOS).clear();
    Map.Entry<Long, Interval> before = intervals.lowerEntry(from);
    if (before != null
        && before.getKey() + before.getValue().sightings.getSeconds() * SECOND_NANOS > from) {
      intervals.remove(before.getKey());
    }
    intervals.put(from, new Interval(interval));
  }

  Collection<Interval> intervals() {
    return intervals.values();
  }

  /** An observer's intervals only ever get wider, so a new one covers those that it replaces. */
  void putArrivals(ArrivalInterval interval) {
    arrivals.subMap(interval.getFromNanos(), interval.getUntilNanos()).clear();
    arrivals.put(interval.getFromNanos(), interval);
  }

  Collection<ArrivalInterval> arrivals() {
    return arrivals.values();
  }

  boolean isClient() {
    return !hello.getRunId().isEmpty();
  }

  /** Whether it looked to the end and has told all that it saw. */
  boolean reportedToTheEnd() {
    return totals.getClosed();
  }

  boolean isGone(long nowNanos) {
    return !reportedToTheEnd()
        && (totals.getLeaving() || nowNanos - lastContactNanos > PATIENCE_NANOS);
  }

  String name() {
    return isClient() ? "the client" : "sink " + hello.getName();
  }
}
