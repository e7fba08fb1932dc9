package io.loadctl.observer;

import io.loadctl.proto.v1.ArrivalInterval;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.HolderSequences;
import io.loadctl.proto.v1.IntervalSightings;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.delivery.ContentRules;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.LatencySample;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.malformed.Malformation;
import io.loadctl.traffic.stamp.SenderNumbers;
import io.loadctl.traffic.stamp.StampScanner;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** What one reader has seen of one run. Any thread may call it. */
public final class Tally {
  /** Messages between two looks at the memory, for each tracker that a look has to visit. */
  private static final int CHECK_EVERY = 1 << 16;

  private final long capBytes;
  private final Map<Long, SequenceTracker> trackers = new HashMap<>();
  private final Histogram latencyMicros = new Histogram(3);
  private final Histogram ownDelayMicros = new Histogram(2);
  private final List<TimedMessage> ages = new ArrayList<>();
  private final ArrivalClasses classes = new ArrivalClasses();
  private final MalformedArrivals malformed;
  private volatile ContentRules rules = ContentRules.NONE;
  private @Nullable LatencyIntervals intervals;
  private @Nullable ArrivalIntervals arrivalTimes;
  private @Nullable SequenceTracker lastTracker;
  private @Nullable ChangedText changedText;
  private long runStartNanos;
  private long lastSender = -1;
  private long arrivals;
  private long unwanted;
  private long markers;
  private long nextCheck = CHECK_EVERY;
  private long gapBytes;
  private boolean overflowed;

  /** A sender's number in its holder, and a PRI value or -1. */
  public record SenderPriority(int sender, int priority) {}

  public Tally() {
    this(Sequences.MEMORY_CAP_BYTES);
  }

  Tally(long capBytes) {
    this.capBytes = capBytes;
    this.malformed = new MalformedArrivals(capBytes);
  }

  /** Seconds count from here; if load comes before this is known, from when that was due. */
  synchronized void startsAt(long startNanos) {
    runStartNanos = startNanos;
    if (intervals == null) {
      intervals = new LatencyIntervals(startNanos);
    }
    if (arrivalTimes == null) {
      arrivalTimes = new ArrivalIntervals(startNanos);
    }
  }

  /** Takes the run's streams, and what the place is to get of them. */
  public synchronized void layOut(ObserveOrder order) {
    classes.layOut(order);
  }

  /** Has arrivals from now on checked against these rules. */
  public void setContentRules(ContentRules contentRules) {
    rules = contentRules;
  }

  ContentRules rules() {
    return rules;
  }

  /** Takes a batch of load, which has an age only if it is {@code timed}. */
  synchronized void record(StampBatch batch, long nowNanos, boolean timed) {
    int duplicates = 0;
    int wanted = batch.count;
    for (int i = 0; i < batch.count; i++) {
      ArrivalClasses.Counts counts = classes.of((int) batch.senders[i], batch.priorities[i]);
      if (!counts.wanted) {
        counts.addUnwanted(batch.flags[i]);
        wanted--;
        continue;
      }
      SequenceTracker.Arrival arrival =
          overflowed
              ? SequenceTracker.Arrival.IN_ORDER
              : tracker(batch.senders[i])
                  .record(batch.sequences[i], batch.dueNanos[i], batch.source);
      if (batch.flags[i] != 0) {
        counts.addFlags(batch.flags[i], arrival == SequenceTracker.Arrival.DUPLICATE);
      }
      if (arrival == SequenceTracker.Arrival.DUPLICATE) {
        counts.duplicates++;
        duplicates++;
        continue;
      }
      counts.distinct++;
      counts.reordered += arrival == SequenceTracker.Arrival.REORDERED ? 1 : 0;
      if (timed) {
        long micros = time(batch.dueNanos[i], nowNanos);
        int holder = (int) (batch.senders[i] >>> 32);
        if (LatencySample.includes(holder, (int) batch.senders[i], batch.sequences[i])) {
          noteAge(holder, (int) batch.senders[i], batch.sequences[i], micros);
        }
      }
    }
    if (timed && wanted > 0) {
      if (arrivalTimes == null) {
        arrivalTimes = new ArrivalIntervals(batch.dueNanos[0]);
      }
      arrivalTimes.record(nowNanos, wanted - duplicates, duplicates);
    }
    arrivals += wanted;
    unwanted += batch.count - wanted;
    if (arrivals >= nextCheck) {
      nextCheck = arrivals + Math.max(CHECK_EVERY, trackers.size());
      measureGaps();
      if (trackers.values().stream().mapToLong(SequenceTracker::compact).sum() > capBytes) {
        overflowed = true;
        trackers.clear();
        lastTracker = null;
      }
    }
  }

  /**
   * Takes how many copies a store holds of the messages of each sender and priority. A store's
   * reader passes each message on only in the first scan that finds it, so without this a copy that
   * came later would be in no count.
   */
  public synchronized void recount(Map<SenderPriority, Long> copies) {
    Map<ArrivalClasses.Counts, Long> byClass = new HashMap<>();
    copies.forEach(
        (key, count) -> byClass.merge(classes.of(key.sender, key.priority), count, Long::sum));
    byClass.forEach(
        (counts, count) -> {
          if (counts.wanted) {
            counts.duplicates = Math.max(0, count - counts.distinct);
          } else {
            counts.unwanted = count;
          }
        });
    arrivals = classes.sum(counts -> counts.distinct + counts.duplicates);
    unwanted = classes.sum(counts -> counts.unwanted);
  }

  /** The leader has kept these sequences as counts, and will not ask for them again. */
  synchronized void forgetBelow(List<HolderSequences> floors) {
    for (HolderSequences floor : floors) {
      for (int sender = 0; sender < floor.getBySenderCount(); sender++) {
        SequenceTracker tracker = trackers.get(SenderNumbers.key(floor.getHolder(), sender));
        if (tracker != null) {
          tracker.forgetBelow(floor.getBySender(sender));
        }
      }
    }
    measureGaps();
  }

  private void measureGaps() {
    gapBytes = trackers.values().stream().mapToLong(SequenceTracker::gapBytes).sum();
  }

  private SequenceTracker tracker(long sender) {
    if (lastTracker == null || sender != lastSender) {
      lastSender = sender;
      lastTracker =
          trackers.computeIfAbsent(
              sender, key -> new SequenceTracker((int) (key >>> 32), key.intValue()));
    }
    return lastTracker;
  }

  synchronized void seeMalformed(Malformation kind, StampScanner stamp, byte flags) {
    malformed.record(kind, stamp.holder(), stamp.sender(), stamp.sequence(), flags);
  }

  /** Keeps the first changed message, which is made from the run's start. */
  synchronized void seeChanged(LongFunction<ChangedText> text) {
    changedText = changedText == null ? text.apply(runStartNanos) : changedText;
  }

  /** Empty also under rules on content, since they are there for texts that nobody may see. */
  public synchronized Optional<ChangedText> changedText() {
    return Optional.ofNullable(changedText);
  }

  public synchronized void seeMarker() {
    markers++;
  }

  /** Counts one message's age, where the reader measures it on markers. */
  public synchronized void sample(
      int holder, int sender, long number, long dueNanos, long nowNanos) {
    noteAge(holder, sender, LatencySample.ofMarker(number), time(dueNanos, nowNanos));
  }

  private void noteAge(int holder, int sender, long sequence, long micros) {
    if (ages.size() < LatencySample.MOST_IN_A_REPORT) {
      ages.add(
          TimedMessage.newBuilder()
              .setHolder(holder)
              .setSender(sender)
              .setSequence(sequence)
              .setMicros(micros)
              .build());
    }
  }

  /** Gives the ages of the sampled messages that have come since the last call. */
  synchronized void reportAges(Consumer<TimedMessage> listener) {
    ages.forEach(listener);
    ages.clear();
  }

  /** Counts how long some messages may have waited for the reader itself. */
  synchronized void delayed(long nanos, int messages) {
    ownDelayMicros.recordValueWithCount(Math.max(0, nanos) / 1_000, messages);
  }

  private long time(long dueNanos, long nowNanos) {
    if (intervals == null) {
      intervals = new LatencyIntervals(dueNanos);
    }
    // An age below zero is the error of the clocks.
    long micros = Math.max(0, (nowNanos - dueNanos) / 1_000);
    latencyMicros.recordValue(micros);
    intervals.record(dueNanos, micros);
    return micros;
  }

  /** Load and markers. It changes whenever there is something to report. */
  public synchronized long stamps() {
    return arrivals + unwanted + malformed.arrivals() + markers;
  }

  /** Gives what is new, or everything, and returns the totals that go with it. */
  synchronized SightingTotals.Builder reportChanges(
      boolean everything, Consumer<SenderSightings> senders, Consumer<IntervalSightings> seconds) {
    trackers.values().forEach(tracker -> tracker.reportChanges(everything, senders));
    if (intervals != null) {
      intervals.reportChanges(everything, seconds);
    }
    SightingTotals.Builder totals =
        SightingTotals.newBuilder()
            .setArrivals(arrivals)
            .setUnwanted(unwanted)
            .setMarkers(markers)
            .setReordered(classes.sum(counts -> counts.reordered))
            .setCorrupt(classes.sum(counts -> counts.corrupt))
            .setNotJudged(classes.sum(counts -> counts.notJudged))
            .setOverflowed(overflowed)
            .setGapBytes(gapBytes)
            .setCountsInDetail(true)
            .setOwnDelayMicros(Latencies.encode(ownDelayMicros))
            .setLatencyMicros(Latencies.encode(latencyMicros));
    if (!rules.isEmpty()) {
      totals
          .setForbidden(classes.sum(counts -> counts.forbidden))
          .setUnmatched(classes.sum(counts -> counts.unmatched));
    }
    classes.addTo(totals);
    malformed.reportChanges(everything, senders, totals);
    return totals;
  }

  /** Gives the arrivals by their time: what is new, or everything. */
  synchronized void reportArrivals(boolean everything, Consumer<ArrivalInterval> listener) {
    if (arrivalTimes != null) {
      arrivalTimes.reportChanges(everything, listener);
    }
  }

  /**
   * What can be said without the senders' ledgers: a gap is unconfirmed, since its messages may
   * have failed or gone to another sink, and nothing is known of what follows the last one seen.
   */
  public synchronized Delivery alone() {
    Delivery.Builder delivery =
        Delivery.newBuilder().setCorrupt(classes.sum(counts -> counts.corrupt)).setMarkers(markers);
    if (!overflowed) {
      long received = classes.sum(counts -> counts.distinct);
      delivery
          .setReceived(received)
          .setDuplicates(arrivals - received)
          .setReordered(classes.sum(counts -> counts.reordered))
          .setUnconfirmed(
              trackers.entrySet().stream().mapToLong(this::goodBelowNext).sum() - received);
    }
    if (latencyMicros.getTotalCount() > 0) {
      delivery.setLatencyMs(Latencies.millis(latencyMicros));
    }
    return delivery.build();
  }

  /** A malformed message that arrived leaves no gap. */
  private long goodBelowNext(Map.Entry<Long, SequenceTracker> sender) {
    long next = sender.getValue().next();
    return next
        - malformed.seenBelow((int) (sender.getKey() >>> 32), sender.getKey().intValue(), next);
  }
}
