package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.ArrivalCounts;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MalformedDelivery;
import io.loadctl.proto.v1.MalformedTotals;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.traffic.delivery.StoreKind;
import io.loadctl.traffic.malformed.MalformedMix;
import io.loadctl.traffic.message.Contents;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** The malformed messages that the observers of one place have seen, by kind. */
final class MalformedSightings {
  private final Map<String, SeenSequences> byKind = new HashMap<>();

  void add(SenderSightings sightings) throws IOException {
    byKind.computeIfAbsent(sightings.getMalformed(), first -> new SeenSequences()).add(sightings);
  }

  /** Each message once, over all kinds. */
  long distinct() {
    return byKind.values().stream().mapToLong(SeenSequences::distinct).sum();
  }

  /** Adds a row for each kind, to a delivery that has the figures of the good messages. */
  void describe(Delivery.Builder delivery, ObservedPlace place, RunReportOrBuilder report) {
    boolean counted =
        delivery.hasReceived()
            && place.observers().stream().noneMatch(each -> each.totals.getMalformedOverflowed());
    report
        .getTotals()
        .getMalformedMap()
        .forEach(
            (kind, totals) -> {
              MalformedDelivery.Builder row =
                  MalformedDelivery.newBuilder().setSent(sentTo(place, kind, report));
              SeenSequences seen = byKind.getOrDefault(kind, new SeenSequences());
              if (totals.getSent() > 0 && isOutsideSearch(kind, place, report.getSpec())) {
                delivery.addNotes(
                    "it is not known how many `"
                        + kind
                        + "` messages arrived: the search does not reach their time");
              } else if (counted
                  && !seen.overflowed()
                  && Contents.isStamped(kind, report.getSpec())) {
                row.setReceived(seen.distinct());
                // Each sink counts its own copy of a message that reached several.
                if (delivery.hasCorrupt()) {
                  row.setChanged(
                      Math.min(seen.distinct(), sum(place, kind, ArrivalCounts::getCorrupt)));
                }
                if (delivery.hasForbidden()) {
                  row.setForbidden(sum(place, kind, ArrivalCounts::getForbidden));
                }
              }
              delivery.putMalformed(kind, row.build());
            });
  }

  /** A malformed message has no priority in its stamp, so only a selector of streams narrows it. */
  private static long sentTo(ObservedPlace place, String kind, RunReportOrBuilder report) {
    return IntStream.range(0, report.getStreamsCount())
        .filter(place.named.expectation()::hasStream)
        .mapToObj(stream -> report.getStreams(stream).getTotals().getMalformedMap().get(kind))
        .filter(Objects::nonNull)
        .mapToLong(MalformedTotals::getSent)
        .sum();
  }

  private static boolean isOutsideSearch(String kind, ObservedPlace place, RunSpec spec) {
    return StoreKind.of(place.entry)
        .filter(
            store ->
                !MalformedMix.sharesOf(kind, spec)
                    .allMatch(share -> store.searchesAt(share.shift())))
        .isPresent();
  }

  private static long sum(ObservedPlace place, String kind, ToLongFunction<ArrivalCounts> figure) {
    return place.sum(
        totals ->
            figure.applyAsLong(
                totals.getMalformedOrDefault(kind, ArrivalCounts.getDefaultInstance())));
  }
}
