package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Sender;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts what one run's observers have seen into its report. */
final class RunDelivery {
  private static final int LEDGERS_PER_DRAIN = 8;

  private final List<ObservedPlace> observedPlaces;
  private final Duration drainTime;
  private final Map<Integer, Long> endedNanos = new HashMap<>();

  /** What had been sent at some instants, back to one that is a drain time old. */
  private final TreeMap<Long, List<Sender>> pastLedgers = new TreeMap<>();

  private @Nullable Drain drain;

  RunDelivery(List<ObservedPlace> observedPlaces, Duration drainTime) {
    this.observedPlaces = observedPlaces;
    this.drainTime = drainTime;
  }

  /** Called at every step. */
  void noteEnds(Progress run) {
    for (Sender holder : run.senders()) {
      if (holder.ended() || holder.lost()) {
        endedNanos.putIfAbsent(holder.holder(), run.nowNanos());
      }
    }
  }

  /** Called at every step while the run sends. */
  void noteLedgers(Progress run) {
    long now = run.nowNanos();
    if (pastLedgers.isEmpty()
        || now - pastLedgers.lastKey() > drainTime.toNanos() / LEDGERS_PER_DRAIN) {
      pastLedgers.put(now, List.copyOf(run.senders()));
    }
    Long oldest = pastLedgers.floorKey(now - drainTime.toNanos());
    if (oldest != null) {
      pastLedgers.headMap(oldest).clear();
    }
  }

  /** Called at every step after the last message. Returns whether the drain is over. */
  boolean isDrained(Progress run, long sent) {
    if (drain == null) {
      drain = new Drain(drainTime, run.nowNanos());
    }
    return drain.isOver(observedPlaces, run, sent);
  }

  void describe(RunReport.Builder report, Progress run, boolean last) {
    if (run.startNanos().isEmpty() || observedPlaces.isEmpty()) {
      return;
    }
    TimelineRowIndex rows = TimelineRowIndex.of(report, run.startNanos().getAsLong());
    List<Delivery> all = new ArrayList<>();
    List<MissingRanges> gaps = new ArrayList<>();
    for (ObservedPlace observedPlace : observedPlaces) {
      MissingRanges own = new MissingRanges(rows);
      gaps.add(own);
      all.add(
          last ? finalDelivery(observedPlace, run, own, report, rows) : live(observedPlace, run));
    }
    int worst = all.indexOf(Collections.max(all, DeliveryTotals.WORST));
    ObservedPlace observedPlace = observedPlaces.get(worst);
    Delivery delivery = all.get(worst);
    report.setDelivery(DeliveryTotals.worstOf(all, delivery));
    observedPlace.columns.fill(
        report,
        rows,
        observedPlace.observers(),
        delivery.hasReceived() && observedPlace.traits.hasArrivalTimes());
    if (last && delivery.hasReceived()) {
      DeliveryTimeline.bookLost(report, delivery, gaps.get(worst));
    }
  }

  private Delivery live(ObservedPlace observedPlace, Progress run) {
    Delivery.Builder delivery = DeliveryTotals.soFar(observedPlace, run.senders());
    List<String> doubts = observedPlace.doubts(false);
    Map.Entry<Long, List<Sender>> old =
        pastLedgers.floorEntry(run.nowNanos() - drainTime.toNanos());
    long overdue =
        old == null || !doubts.isEmpty() ? 0 : observedPlace.seen.overtaken(old.getValue());
    if (overdue > 0) {
      delivery.setLost(overdue);
    }
    return delivery.addAllNotes(doubts).build();
  }

  private Delivery finalDelivery(
      ObservedPlace observedPlace,
      Progress run,
      MissingRanges gaps,
      RunReport.Builder report,
      TimelineRowIndex rows) {
    Delivery.Builder delivery = DeliveryTotals.soFar(observedPlace, run.senders());
    List<String> doubts = observedPlace.doubts(true);
    long sent = SenderLedgers.count(run.senders());
    if (observedPlace.observers().isEmpty()) {
      doubts.add("nobody was observing");
    }
    if (drain != null && delivery.getReceived() < sent) {
      drain.note().ifPresent(drain.leavesDoubt(observedPlace) ? doubts::add : delivery::addNotes);
    }
    if (!observedPlace.traits.hasArrivalTimes()
        && delivery.getReceived() < sent
        && delivery.getLatencyMs().getMax() > drainTime.toMillis()) {
      doubts.add("markers took longer to become searchable than --drain waits; raise it");
    }
    DeliveryTotals.close(delivery, observedPlace, sent, doubts);
    if (delivery.hasReceived()) {
      long end = rows.startNanos() + Durations.ofSeconds(report.getDurationS()).toNanos();
      for (Sender holder : run.senders()) {
        gaps.add(
            holder,
            observedPlace.seen,
            Math.min(end, endedNanos.getOrDefault(holder.holder(), end)));
      }
      gaps.describe(delivery);
    }
    return delivery.build();
  }
}
