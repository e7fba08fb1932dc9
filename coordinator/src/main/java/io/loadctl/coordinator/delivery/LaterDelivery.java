package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.coordinator.run.StampLedgers;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.proto.v1.StampLedger;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.input.Durations;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.OptionalLong;

/**
 * The delivery of a finished run, from its stored ledger and what some places hold now. When or in
 * which order that arrived cannot be known any more, so whatever a reader says of it is dropped.
 */
public final class LaterDelivery {
  /** A stamp's clock wraps after three days. In a longer run only the senders' times are used. */
  private static final Duration STAMPS_TELL_THE_TIME = Duration.ofHours(71);

  private final RunSpec spec;
  private final ObserverHello reader;
  private final Progress ended;
  private final boolean stampsTellTheTime;
  private final Map<String, ObservedPlace> places = new LinkedHashMap<>();
  private final List<String> emptyPlaces = new ArrayList<>();

  /** The spec is the run's, with the places of this check. */
  public LaterDelivery(RunReport run, RunSpec spec) {
    StampLedger ledger = StampLedgers.unpack(run);
    Duration duration = Durations.ofSeconds(run.getDurationS());
    long start = ledger.getStartNanos();
    this.spec = spec;
    this.reader = ObserverHello.newBuilder().setRunId(run.getId()).build();
    this.stampsTellTheTime = duration.compareTo(STAMPS_TELL_THE_TIME) < 0;
    this.ended =
        new Progress(
            Stage.DRAINING,
            start + duration.toNanos(),
            OptionalLong.of(start),
            false,
            StampLedgers.holders(ledger));
    for (NamedPlace named : NamedPlaces.of(spec)) {
      ObservedPlace place = new ObservedPlace(run.getId(), named, spec);
      place.expect(reader, endNanos());
      places.put(place.entry, place);
    }
  }

  public long endNanos() {
    return ended.nowNanos();
  }

  /** For each place, the order that closes the run. */
  public List<ObserveOrder> orders() {
    return places.values().stream()
        .map(
            place ->
                RunObservation.orderOf(reader.getRunId(), spec)
                    .clearFaults()
                    .setPlace(place.entry)
                    .setExpect(place.named.expectation().selector())
                    .setStartNanos(ended.startNanos().orElseThrow())
                    .setSent(expectedAt(place))
                    .setClosing(true)
                    .build())
        .toList();
  }

  private long expectedAt(ObservedPlace place) {
    return place.expected.total(ended.holders()).expected();
  }

  /** Takes what the reader of a place has found since it last told. */
  public void add(Sightings found) {
    ObservedPlace place = Objects.requireNonNull(places.get(found.getPlace()));
    Sightings.Builder untimed = found.toBuilder().clearIntervals().clearArrivals().clearAges();
    if (!stampsTellTheTime) {
      untimed.getSendersBuilderList().forEach(sender -> sender.clearDueNanos().setHighest(-1));
    }
    if (found.hasTotals()) {
      SightingTotals.Builder totals = untimed.getTotalsBuilder();
      totals.clearLatencyMicros().clearOwnDelayMicros().clearReordered().clearCountsInDetail();
      if (totals.getClosed() && hasNothingOfTheRun(totals) && expectedAt(place) > 0) {
        emptyPlaces.add(place.named.name());
        totals.setDoubt(whatItHolds(totals));
      }
    }
    try {
      place.onSightings(reader, untimed.build());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** That does not prove loss: it may be the export of another day. */
  private static boolean hasNothingOfTheRun(SightingTotals.Builder totals) {
    return totals.getDoubt().isEmpty()
        && totals.getArrivals() + totals.getMarkers() + totals.getUnwanted() == 0
        && totals.getMalformedCount() == 0;
  }

  private static String whatItHolds(SightingTotals.Builder totals) {
    if (totals.getOtherRuns() > 0) {
      return "it holds "
          + Phrases.count(totals.getOtherRuns(), "message")
          + " of other runs; check the run's id, and the time that was exported";
    }
    return totals.getForeign() > 0
        ? "it holds "
            + Phrases.count(totals.getForeign(), "record")
            + " and no stamp; check the time that was exported, and export the whole message"
        : "nothing was found there; check the place, and the time that it holds";
  }

  /** The names of the places that were to get messages, and hold none of this run. */
  public List<String> emptyPlaces() {
    return List.copyOf(emptyPlaces);
  }

  /** Replaces what a report of the run says of delivery. */
  public void describe(RunReport.Builder report) {
    List<TimelineRow> rows =
        report.getTimelineList().stream().map(LaterDelivery::ofSending).toList();
    report.clearDelivery().clearTimeline().addAllTimeline(rows);
    new DeliveryReport(List.copyOf(places.values()), Duration.ZERO, false)
        .describe(report, ended, true);
    report.getTimelineBuilderList().forEach(TimelineRow.Builder::clearReceived);
  }

  private static TimelineRow ofSending(TimelineRow row) {
    return row.toBuilder()
        .clearReceived()
        .clearLost()
        .clearLostByStream()
        .clearLatencyP50Ms()
        .clearLatencyP99Ms()
        .clearLatencyMaxMs()
        .clearArrived()
        .clearBacklog()
        .build();
  }
}
