package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Holds the start back until every observer is looking and, unless the run does without, a marker
 * has come through to every place.
 */
final class FirstMarkerGate {
  private static final Duration MIN_PATIENCE = Duration.ofSeconds(10);
  private static final Duration WAIT_FOR_SINKS = Duration.ofSeconds(3);
  private static final Duration ANNOUNCE_AFTER = Duration.ofSeconds(3);

  private final long sinceNanos;
  private final Duration patience;
  private final boolean needsMarker;
  private boolean announced;

  /** What may take a drain time to arrive at the end may take as long at the start. */
  FirstMarkerGate(long nowNanos, Duration drain, boolean needsMarker) {
    this.needsMarker = needsMarker;
    this.sinceNanos = nowNanos;
    this.patience = drain.compareTo(MIN_PATIENCE) > 0 ? drain : MIN_PATIENCE;
  }

  boolean isOpen(ObservedPlace place, long nowNanos) {
    return place.isLooking(nowNanos) && !lacksMarker(place);
  }

  /**
   * A place that is still waiting by now may get only a stream that begins later. That is likely
   * where it expects a part of the run, so such a place is not kept waiting for long.
   */
  boolean wantsLateMarkers(List<ObservedPlace> waiting, long nowNanos) {
    boolean part = waiting.stream().anyMatch(place -> !place.named.expectation().isAll());
    return nowNanos - sinceNanos > (part ? ANNOUNCE_AFTER.toNanos() / 2 : patience.toNanos() / 2);
  }

  private boolean lacksMarker(ObservedPlace place) {
    return needsMarker
        && !place.named.expectation().isNothing()
        && place.sum(SightingTotals::getMarkers) == 0;
  }

  /** Why the run cannot start, once a place that is not open has had its time. */
  Optional<String> failure(ObservedPlace place, Progress run, List<String> events) {
    Duration waited = Duration.ofNanos(run.nowNanos() - sinceNanos);
    if (place.observers().isEmpty()) {
      Duration limit = place.traits.runsIn() == RunsIn.CLIENT ? MIN_PATIENCE : WAIT_FOR_SINKS;
      return waited.compareTo(limit) > 0 ? Optional.of(nobodyLooks(place)) : Optional.empty();
    }
    Optional<String> refusal = lacksMarker(place) ? refusal(run) : Optional.empty();
    if (!announced && waited.compareTo(ANNOUNCE_AFTER) > 0) {
      announced = true;
      events.add(
          "waiting up to "
              + Durations.format(patience)
              + (lacksMarker(place) ? " for a first marker to reach " : " for the observers of ")
              + name(place)
              + refusal.map(reason -> "; the target has not taken one: " + reason).orElse(""));
    }
    if (waited.compareTo(patience) <= 0) {
      return Optional.empty();
    }
    return refusal
        .map(reason -> "the target did not take the first marker, so no load was sent: " + reason)
        .or(() -> Optional.of(lacksMarker(place) ? nothingCame(place) : notLooking(place)));
  }

  /** The commonest error of the agents, if a target has not taken a single marker. */
  private static Optional<String> refusal(Progress run) {
    return run.holders().stream().anyMatch(holder -> holder.markers() > 0)
        ? Optional.empty()
        : run.holders().stream()
            .flatMap(holder -> holder.stamps().faults().stream())
            .max(Comparator.comparingLong(Fault::getCount))
            .map(Fault::getText);
  }

  private String notLooking(ObservedPlace place) {
    return "the observers of %s were not ready within %s, so no load was sent%s"
        .formatted(
            name(place),
            Durations.format(patience),
            place.doubts(false).stream().map(doubt -> "; " + doubt).collect(Collectors.joining()));
  }

  private static String nobodyLooks(ObservedPlace place) {
    if (!place.declines().isEmpty()) {
      return "no sink may observe " + place.entry + "; " + String.join("; ", place.declines());
    }
    return place.traits.runsIn() == RunsIn.CLIENT
        ? "no client is observing "
            + place.entry
            + "; a detached or scheduled run is observed by"
            + " joined sinks (--verify fleet)"
        : "no sink has joined to observe "
            + place.entry
            + "; start one with: loadctl sink "
            + place.traits.sinkOptions()
            + " --coordinator HOST:PORT";
  }

  private String nothingCame(ObservedPlace place) {
    List<String> doubts = place.doubts(false);
    List<String> notes = place.notes();
    long foreign = place.sum(SightingTotals::getForeign);
    String hint;
    if (!doubts.isEmpty()) {
      hint = String.join("; ", doubts);
    } else if (!notes.isEmpty()) {
      hint = String.join("; ", notes);
    } else if (foreign > 0) {
      hint =
          foreign
              + " messages without a stamp came: check that the pipeline keeps the end of the text; "
              + place.traits.wiringHint();
    } else {
      hint = place.traits.wiringHint();
    }
    return "the first marker did not reach "
        + name(place)
        + " within "
        + Durations.format(patience)
        + ", so no load was sent; "
        + hint;
  }

  private static String name(ObservedPlace place) {
    if (place.named.hasOwnName()) {
      return place.named.name() + " (" + place.entry + ")";
    }
    return place.traits.runsIn() == RunsIn.SINKS ? "the joined sinks" : place.entry;
  }
}
