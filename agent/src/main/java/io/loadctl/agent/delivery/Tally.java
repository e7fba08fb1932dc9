package io.loadctl.agent.delivery;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.IntervalSightings;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.Sequences;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What one site has seen of one run. Any thread may call it. */
public final class Tally {
  /** Messages between two looks at the memory, for each tracker that a look has to visit. */
  private static final int CHECK_EVERY = 1 << 16;

  private final long capBytes;
  private final Map<Long, SequenceTracker> trackers = new HashMap<>();
  private final Histogram latencyMicros = new Histogram(3);
  private @Nullable LatencyIntervals intervals;
  private @Nullable SequenceTracker lastLane;
  private long lastSender = -1;
  private long arrivals;
  private long duplicates;
  private long markers;
  private long reordered;
  private long corrupt;
  private long nextCheck = CHECK_EVERY;
  private boolean overflowed;

  public Tally() {
    this(Sequences.MEMORY_CAP_BYTES);
  }

  Tally(long capBytes) {
    this.capBytes = capBytes;
  }

  /** Seconds count from here; if load comes before this is known, from when that was due. */
  synchronized void startsAt(long startNanos) {
    if (intervals == null) {
      intervals = new LatencyIntervals(startNanos);
    }
  }

  /** Takes a batch of load, which has an age only if it is {@code timed}. */
  synchronized void record(StampBatch batch, long nowNanos, boolean timed) {
    for (int i = 0; i < batch.count; i++) {
      SequenceTracker.Arrival arrival =
          overflowed
              ? SequenceTracker.Arrival.IN_ORDER
              : tracker(batch.senders[i]).record(batch.sequences[i], batch.dueNanos[i]);
      if (arrival == SequenceTracker.Arrival.DUPLICATE) {
        duplicates++;
        continue;
      }
      reordered += arrival == SequenceTracker.Arrival.REORDERED ? 1 : 0;
      corrupt += batch.intact[i] ? 0 : 1;
      if (timed) {
        time(batch.dueNanos[i], nowNanos);
      }
    }
    arrivals += batch.count;
    if (arrivals >= nextCheck) {
      nextCheck = arrivals + Math.max(CHECK_EVERY, trackers.size());
      if (trackers.values().stream().mapToLong(SequenceTracker::compact).sum() > capBytes) {
        overflowed = true;
        trackers.clear();
        lastLane = null;
      }
    }
  }

  private SequenceTracker tracker(long sender) {
    if (lastLane == null || sender != lastSender) {
      lastSender = sender;
      lastLane =
          trackers.computeIfAbsent(
              sender, key -> new SequenceTracker((int) (key >>> 32), key.intValue()));
    }
    return lastLane;
  }

  public synchronized void seeMarker() {
    markers++;
  }

  /** Counts one message's age, where the site measures it on markers. */
  public synchronized void sample(long dueNanos, long nowNanos) {
    time(dueNanos, nowNanos);
  }

  private void time(long dueNanos, long nowNanos) {
    if (intervals == null) {
      intervals = new LatencyIntervals(dueNanos);
    }
    // An age below zero is the error of the clocks.
    long micros = Math.max(0, (nowNanos - dueNanos) / 1_000);
    latencyMicros.recordValue(micros);
    intervals.record(dueNanos, micros);
  }

  /** Load and markers. It changes whenever there is news. */
  public synchronized long stamps() {
    return arrivals + markers;
  }

  /** Gives what is new, or everything, and returns the totals that go with it. */
  synchronized SightingTotals.Builder reportChanges(
      boolean everything, Consumer<SenderSightings> senders, Consumer<IntervalSightings> seconds) {
    trackers.values().forEach(tracker -> tracker.reportChanges(everything, senders));
    if (intervals != null) {
      intervals.reportChanges(everything, seconds);
    }
    return SightingTotals.newBuilder()
        .setArrivals(arrivals)
        .setMarkers(markers)
        .setReordered(reordered)
        .setCorrupt(corrupt)
        .setOverflowed(overflowed)
        .setLatencyMicros(Latencies.encode(latencyMicros));
  }

  /**
   * What can be said without the senders' ledgers: a gap is unconfirmed, since its messages may
   * have failed or gone to another sink, and nothing is known of what follows the last one seen.
   */
  public synchronized Delivery alone() {
    Delivery.Builder delivery = Delivery.newBuilder().setCorrupt(corrupt).setMarkers(markers);
    if (!overflowed) {
      long received = arrivals - duplicates;
      delivery
          .setReceived(received)
          .setDuplicates(duplicates)
          .setReordered(reordered)
          .setUnconfirmed(
              trackers.values().stream().mapToLong(SequenceTracker::next).sum() - received);
    }
    if (latencyMicros.getTotalCount() > 0) {
      delivery.setLatencyMs(Latencies.millis(latencyMicros));
    }
    return delivery.build();
  }
}
