package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.spec.Regrouping;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** Puts what one run's observers have seen into its report. */
final class DeliveryReport {
  private static final int LEDGERS_PER_DRAIN = 8;

  private final List<ObservedPlace> places;
  private final Duration drainTime;
  private final boolean builtInSink;
  private final Map<Integer, Long> endedNanos = new HashMap<>();

  /** What had been sent at some instants, back to one that is a drain time old. */
  private final TreeMap<Long, List<Holder>> pastLedgers = new TreeMap<>();

  private @Nullable Drain drain;
  private long drainFromNanos;
  private long drainUntilNanos;

  DeliveryReport(List<ObservedPlace> places, Duration drainTime, boolean builtInSink) {
    this.builtInSink = builtInSink;
    this.places = places;
    this.drainTime = drainTime;
  }

  /** Called at every step. */
  void noteEnds(Progress run) {
    for (Holder holder : run.holders()) {
      if (holder.ended() || holder.lost()) {
        endedNanos.putIfAbsent(holder.number(), run.nowNanos());
      }
    }
  }

  /** Called at every step while the run sends. */
  void noteLedgers(Progress run) {
    long now = run.nowNanos();
    if (pastLedgers.isEmpty()
        || now - pastLedgers.lastKey() > drainTime.toNanos() / LEDGERS_PER_DRAIN) {
      pastLedgers.put(now, List.copyOf(run.holders()));
    }
    Long oldest = pastLedgers.floorKey(now - drainTime.toNanos());
    if (oldest != null) {
      pastLedgers.headMap(oldest).clear();
    }
  }

  /** Called at every step after the last message. Returns whether the drain is over. */
  boolean isDrained(Progress run) {
    if (drain == null) {
      drain = new Drain(drainTime, builtInSink, run.nowNanos());
      drainFromNanos = run.nowNanos();
    }
    drainUntilNanos = run.nowNanos();
    return drain.isOver(places, run);
  }

  void describe(RunReport.Builder report, Progress run, boolean last) {
    if (run.startNanos().isEmpty() || places.isEmpty()) {
      return;
    }
    long start = run.startNanos().getAsLong();
    long lastDue = start + Durations.ofSeconds(report.getDurationS()).toNanos();
    Map<ObservedPlace, ArrivalHistory> histories = new HashMap<>();
    places.stream()
        .filter(ArrivalHistory::isKnownAt)
        .forEach(place -> histories.put(place, new ArrivalHistory(place.observers(), lastDue)));
    if (last) {
      histories.values().forEach(history -> ArrivalRows.extendToLast(report, start, history));
    } else if (run.stage() == Stage.DRAINING && !histories.isEmpty()) {
      ArrivalRows.extendSoFar(report, run.nowNanos() - start);
    }
    TimelineRowIndex rows = TimelineRowIndex.of(report, start);
    List<Delivery> all = new ArrayList<>();
    List<MissingRanges> gaps = new ArrayList<>();
    for (ObservedPlace place : places) {
      MissingRanges own = new MissingRanges(rows, report);
      Delivery.Builder delivery = counts(place, run, report, last);
      if (last) {
        addRanges(delivery, own, place, run, lastDue);
        ArrivalHistory history = histories.get(place);
        // What came while nobody looked is no silence of the pipeline.
        boolean unseen = delivery.hasUnconfirmed() && place.wasLeftUnobserved();
        if (history != null && rows.count() > 0 && !unseen) {
          long shortestDelay = place.latency().getValueAtPercentile(0) * 1_000;
          new OutageFinder(
                  history,
                  rows,
                  lastDue,
                  shortestDelay,
                  endsInFault(delivery, report, start),
                  place.named.expectation().isAll()
                      ? DueRows.ofAll(report)
                      : DueRows.ofPart(report, rows, place, delivery, own))
              .describe(delivery, own);
        }
        if (mayBeLate(delivery, place, run, start)) {
          delivery.setWaitedS(Math.round((drainUntilNanos - drainFromNanos) / 1e8) / 10.0);
        }
      }
      if (place.seen.hasForgotten()) {
        GapMemory.omitForgotten(delivery, last);
      }
      if (!last && place.live != null) {
        place.live.describe(delivery);
      }
      gaps.add(own);
      all.add(delivery.build());
    }
    int worst = all.indexOf(Collections.max(all, DeliveryTotals.WORST));
    ObservedPlace place = places.get(worst);
    Delivery delivery = all.get(worst);
    report.setDelivery(DeliveryTotals.worstOf(all, delivery));
    if (last && all.size() > 1) {
      DeliveryAdvice.onSharedTraffic(all).ifPresent(report.getDeliveryBuilder()::addNotes);
    }
    boolean counted = delivery.hasReceived() && place.traits.hasArrivalTimes();
    place.columns.fill(report, rows, place.observers(), counted);
    if (last && delivery.hasReceived() && !place.seen.hasForgotten()) {
      DeliveryTimeline.fillLost(report, delivery, gaps.get(worst));
    }
    ArrivalHistory history = histories.get(place);
    if (history != null) {
      ArrivalRows.fill(report, rows, history, last);
    }
    DeliveryEvents.add(report, Math.round((run.nowNanos() - start) / 1e6) / 1e3, last);
  }

  private Delivery.Builder counts(
      ObservedPlace place, Progress run, RunReport.Builder report, boolean last) {
    Delivery.Builder delivery = DeliveryTotals.soFar(place, run.holders());

    if (delivery.getReordered() > 0 && Regrouping.occursIn(report.getSpec())) {
      delivery
          .clearReordered()
          .addNotes(
              "order is not judged: loadctl's own requests group messages by resource, stream or"
                  + " tag");
    }
    if (last) {
      close(delivery, place, run, place.expected.unknown(run.holders(), report));
    } else {
      addOverdue(delivery, place, run);
    }
    if (delivery.hasReceived()) {
      DeliveryParts.add(delivery, place, run.holders(), report, last);
    }
    place.malformed.describe(delivery, place, report);
    if (last) {
      LossNearMalformed.describe(delivery, place.expected, run);
    }
    return delivery;
  }

  private boolean endsInFault(
      Delivery.Builder delivery, RunReport.Builder report, long startNanos) {
    return delivery.getLost() + delivery.getUnconfirmed() > 0
        && SinkFault.parseAll(report.getSpec().getSinkFaultsList()).stream()
            .anyMatch(fault -> fault.holdsAt(drainUntilNanos - startNanos));
  }

  private void addRanges(
      Delivery.Builder delivery,
      MissingRanges gaps,
      ObservedPlace place,
      Progress run,
      long lastDueNanos) {
    if (delivery.hasReceived()) {
      for (Holder holder : run.holders()) {
        long ended = endedNanos.getOrDefault(holder.number(), lastDueNanos);
        gaps.add(holder, place.expected, Math.min(lastDueNanos, ended));
      }
      gaps.describe(delivery);
    }
  }

  private void addOverdue(Delivery.Builder delivery, ObservedPlace place, Progress run) {
    List<String> doubts = doubts(place, run, false);
    Map.Entry<Long, List<Holder>> old =
        pastLedgers.floorEntry(run.nowNanos() - drainTime.toNanos());
    long overdue = old == null || !doubts.isEmpty() ? 0 : place.expected.overtaken(old.getValue());
    if (overdue > 0) {
      delivery.setLost(overdue);
    }
    delivery.addAllNotes(doubts);
  }

  private void close(Delivery.Builder delivery, ObservedPlace place, Progress run, long unknown) {
    List<String> doubts = doubts(place, run, true);
    long expected = delivery.getExpected();
    if (place.observers().isEmpty()) {
      doubts.add("nobody was observing");
    }
    if (drain != null && delivery.getReceived() < expected) {
      drain.note().ifPresent(drain.leavesDoubt(place) ? doubts::add : delivery::addNotes);
    }
    if (!place.traits.hasArrivalTimes()
        && delivery.getReceived() < expected
        && place.latency().getMaxValue() / 1e3 > drainTime.toMillis()) {
      doubts.add("markers took longer to become searchable than --drain waits; raise it");
    }
    DeliveryTotals.close(delivery, place, unknown, doubts);
    if (drain != null && !builtInSink && delivery.getReceived() == expected) {
      delivery.setObservedAfterS(Math.round(drain.quietNanos() / 1e8) / 10.0);
    }
    if (place.named.expectation().isNothing() && delivery.getUnwanted() == 0) {
      delivery.addNotes(
          "it is to get nothing, so no marker has shown that the pipeline can reach it");
    }
    if (place.expected.isUnsure(run.holders())) {
      delivery.addNotes(
          "the count of lost messages may be too low: the target refused a part of some requests,"
              + " and did not say which priorities it took");
    }
    if (delivery.getUnaccounted() > 0
        && place.named.expectation().isByPriority()
        && run.holders().stream().anyMatch(Holder::lost)) {
      delivery.addNotes(
          "the unknown messages that were not seen include other priorities: a lost agent cannot"
              + " tell which it sent");
    }
    DeliveryAdvice.onCutMessages(delivery).ifPresent(delivery::addNotes);
  }

  private static List<String> doubts(ObservedPlace place, Progress run, boolean last) {
    List<String> doubts = place.doubts(last);
    run.holders().stream()
        .flatMap(holder -> holder.stamps().doubt().stream())
        .distinct()
        .forEach(doubts::add);
    return doubts;
  }

  /**
   * Whether the missing messages may be late rather than gone: most were not overtaken by later
   * ones, others still came well into the drain, or the last silence was longer than the time
   * since.
   */
  private boolean mayBeLate(
      Delivery.Builder delivery, ObservedPlace place, Progress run, long startNanos) {
    if (drain == null || delivery.getLost() == 0) {
      return false;
    }
    double endS = (drainUntilNanos - startNanos) / 1e9;
    return 2 * place.expected.overtaken(run.holders()) <= delivery.getLost()
        || drainUntilNanos - drainFromNanos > drainTime.toNanos() * 3 / 2
        || delivery.getOutagesList().stream()
            .anyMatch(outage -> outage.getT() + 2 * outage.getSilenceS() > endS);
  }
}
