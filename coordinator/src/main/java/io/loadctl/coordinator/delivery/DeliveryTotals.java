package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.report.PlaceRows;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.Sequences;
import java.util.Comparator;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;

/** Turns what was sent and what was seen into the report's figures. */
final class DeliveryTotals {
  /** Places whose latencies are closer than this are equally slow. */
  private static final double SLOWER_MS = 250;

  /**
   * Most missing first. Among equals: one that cannot tell, one that is clearly slower, and one
   * that is to get the most. The timeline shows this place, and a search for capacity reads it.
   */
  static final Comparator<Delivery> WORST =
      Comparator.<Delivery>comparingLong(each -> each.getLost() + each.getUnconfirmed())
          .thenComparing(each -> !each.hasLost())
          .thenComparingLong(
              each -> each.hasSilenceS() ? (long) (each.getLatencyMs().getP99() / SLOWER_MS) : 0)
          .thenComparingLong(Delivery::getExpected)
          .thenComparingLong(each -> -each.getReceived())
          .thenComparingDouble(Delivery::getSilenceS);

  private DeliveryTotals() {}

  /** The figures that need no end of the run. */
  static Delivery.Builder soFar(ObservedPlace place, List<Holder> holders) {
    Delivery.Builder delivery = Delivery.newBuilder().setObserver(place.entry);
    ExpectedMessages.Counts counts = place.expected.total(holders);
    delivery.setExpected(counts.expected());
    if (place.named.hasOwnName()) {
      delivery.setPlace(place.named.name());
    }
    if (!place.named.expectation().isAll()) {
      delivery.setExpect(place.named.expectation().selector());
      for (Holder holder : holders) {
        long before = delivery.getExpectedByAgentOrDefault(holder.agent(), 0);
        delivery.putExpectedByAgent(
            holder.agent(), before + place.expected.ofHolder(holder).expected());
      }
    }
    if (place.expected.spec().getExpectCount() > 0 && hasRead(place)) {
      delivery.setUnwanted(place.sum(SightingTotals::getUnwanted));
    }
    delivery.setMarkers(place.sum(SightingTotals::getMarkers));
    sum(place, SightingTotals::hasReordered, SightingTotals::getReordered)
        .ifPresent(delivery::setReordered);
    sum(place, SightingTotals::hasCorrupt, SightingTotals::getCorrupt)
        .ifPresent(delivery::setCorrupt);
    sum(place, SightingTotals::hasForeign, SightingTotals::getForeign)
        .ifPresent(delivery::setForeign);
    sum(place, SightingTotals::hasOtherRuns, SightingTotals::getOtherRuns)
        .ifPresent(delivery::setOtherRuns);
    sum(place, SightingTotals::hasDrops, SightingTotals::getDrops)
        .ifPresent(delivery::setObserverDrops);
    sum(place, SightingTotals::hasNotJudged, SightingTotals::getNotJudged)
        .ifPresent(delivery::setNotJudged);
    sum(place, SightingTotals::hasForbidden, SightingTotals::getForbidden)
        .ifPresent(delivery::setForbidden);
    sum(place, SightingTotals::hasUnmatched, SightingTotals::getUnmatched)
        .ifPresent(delivery::setUnmatched);
    sum(place, SightingTotals::hasCut, SightingTotals::getCut).ifPresent(delivery::setCut);
    if (!place.traits.keepsOrder()) {
      delivery.clearReordered();
    }
    DeliveryLatency.add(delivery, place, holders);
    delivery.addAllNotes(place.notes());
    if (place.seen.overflowed()) {
      return delivery
          .clearReordered()
          .addNotes(
              "the gaps outgrew "
                  + (Sequences.MEMORY_CAP_BYTES >> 20)
                  + " MiB, so loss and"
                  + " duplicates are not known; "
                  + place.sum(SightingTotals::getArrivals)
                  + " messages arrived");
    }
    if (!hasRead(place)) {
      return delivery;
    }
    long duplicates = place.sum(SightingTotals::getArrivals) - place.seen.distinct();
    return delivery.setReceived(counts.received()).setDuplicates(Math.max(0, duplicates));
  }

  /** A store's hits are read only after the run. */
  private static boolean hasRead(ObservedPlace place) {
    return place.traits.countsLive()
        || place.sum(totals -> totals.getArrivals() + totals.getUnwanted()) > 0
        || place.seen.distinct() > 0
        || sum(place, SightingTotals::hasHits, SightingTotals::getHits).equals(OptionalLong.of(0));
  }

  /** Adds what is missing: as lost only if nothing casts doubt on the observers. */
  static void close(
      Delivery.Builder delivery, ObservedPlace place, long unknown, List<String> doubts) {
    delivery.addAllNotes(doubts);
    if (!delivery.hasReceived()) {
      return;
    }
    long missing = delivery.getExpected() - delivery.getReceived();
    delivery.setUnexpected(place.seen.distinct() - delivery.getReceived());
    delivery.setUnaccounted(Math.max(0, unknown - delivery.getUnexpected()));
    if (missing > 0 && !doubts.isEmpty()) {
      delivery.setUnconfirmed(missing);
    } else {
      delivery.setLost(missing);
    }
  }

  private static OptionalLong sum(
      ObservedPlace place, Predicate<SightingTotals> known, ToLongFunction<SightingTotals> figure) {
    return place.observers().stream().anyMatch(observer -> known.test(observer.totals))
        ? OptionalLong.of(place.sum(figure))
        : OptionalLong.empty();
  }

  /** The worst observer's figures, with the worst of the others' where those are worse. */
  static Delivery worstOf(List<Delivery> all, Delivery worst) {
    if (all.size() == 1) {
      return worst;
    }
    Delivery.Builder outer = worst.toBuilder().clearNotes().clearLive().addAllObservers(all);
    for (Delivery each : all) {
      each.getNotesList().forEach(note -> outer.addNotes(PlaceRows.name(each) + ": " + note));
      if (each.hasDuplicates()) {
        outer.setDuplicates(Math.max(outer.getDuplicates(), each.getDuplicates()));
      }
      if (each.hasOverdue()) {
        outer.setOverdue(Math.max(outer.getOverdue(), each.getOverdue()));
      }
      if (each.hasUnwanted()) {
        outer.setUnwanted(Math.max(outer.getUnwanted(), each.getUnwanted()));
      }
      if (each.hasUnaccounted()) {
        outer.setUnaccounted(Math.max(outer.getUnaccounted(), each.getUnaccounted()));
      }
      if (each.hasReordered()) {
        outer.setReordered(Math.max(outer.getReordered(), each.getReordered()));
      }
      if (each.hasCorrupt()) {
        outer.setCorrupt(Math.max(outer.getCorrupt(), each.getCorrupt()));
      }
      if (each.hasNotJudged()) {
        outer.setNotJudged(Math.max(outer.getNotJudged(), each.getNotJudged()));
      }
      if (each.hasForbidden()) {
        outer.setForbidden(Math.max(outer.getForbidden(), each.getForbidden()));
      }
      if (each.hasUnmatched()) {
        outer.setUnmatched(Math.max(outer.getUnmatched(), each.getUnmatched()));
      }
      if (each.hasSilenceS()
          && (!outer.hasSilenceS() || each.getSilenceS() > outer.getSilenceS())) {
        outer.setSilenceS(each.getSilenceS()).setOutageCount(each.getOutageCount());
        outer.clearOutages().addAllOutages(each.getOutagesList());
      }
      if (each.hasPeakBacklog()) {
        outer.setPeakBacklog(Math.max(outer.getPeakBacklog(), each.getPeakBacklog()));
        outer.setCatchUpS(Math.max(outer.getCatchUpS(), each.getCatchUpS()));
      }
      if (each.hasLatencyMs()) {
        DeliveryLatency.addWorse(outer, each);
      }
    }
    if (all.stream().anyMatch(each -> each.hasSilenceS() && !each.hasCatchUpS())) {
      outer.clearCatchUpS();
    }
    return outer.build();
  }
}
