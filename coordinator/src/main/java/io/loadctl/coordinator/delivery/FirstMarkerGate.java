package io.loadctl.coordinator.delivery;

import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/** Holds the start back until a marker has come through to every place. */
final class FirstMarkerGate {
  private static final Duration MIN_PATIENCE = Duration.ofSeconds(10);
  private static final Duration WAIT_FOR_SINKS = Duration.ofSeconds(3);
  private static final Duration WORTH_SAYING = Duration.ofSeconds(3);

  private final long sinceNanos;
  private final Duration patience;
  private boolean said;

  /** What may take a drain time to arrive at the end may take as long at the start. */
  FirstMarkerGate(long nowNanos, Duration drain) {
    this.sinceNanos = nowNanos;
    this.patience = drain.compareTo(MIN_PATIENCE) > 0 ? drain : MIN_PATIENCE;
  }

  static boolean isOpen(ObservedPlace observedPlace) {
    return observedPlace.sum(SightingTotals::getMarkers) > 0;
  }

  /** Why the run cannot start, once a place that is not open has had its time. */
  Optional<String> failure(ObservedPlace observedPlace, long nowNanos, List<String> events) {
    Duration waited = Duration.ofNanos(nowNanos - sinceNanos);
    if (observedPlace.observers().isEmpty()) {
      Duration limit =
          observedPlace.traits.runsIn() == RunsIn.CLIENT ? MIN_PATIENCE : WAIT_FOR_SINKS;
      return waited.compareTo(limit) > 0
          ? Optional.of(nobodyLooks(observedPlace))
          : Optional.empty();
    }
    if (!said && waited.compareTo(WORTH_SAYING) > 0) {
      said = true;
      events.add(
          "waiting up to "
              + Durations.format(patience)
              + " for a first marker to reach "
              + name(observedPlace));
    }
    return waited.compareTo(patience) > 0
        ? Optional.of(nothingCame(observedPlace))
        : Optional.empty();
  }

  private static String nobodyLooks(ObservedPlace observedPlace) {
    return observedPlace.traits.runsIn() == RunsIn.CLIENT
        ? "no client is observing "
            + observedPlace.entry
            + "; a detached or scheduled run is observed by"
            + " joined sinks (--verify fleet)"
        : "no sink has joined to observe "
            + observedPlace.entry
            + "; start one with: loadctl sink --listen"
            + " URL --coordinator HOST:PORT";
  }

  private String nothingCame(ObservedPlace observedPlace) {
    List<String> doubts = observedPlace.doubts(false);
    List<String> notes = observedPlace.notes();
    long foreign = observedPlace.sum(SightingTotals::getForeign);
    String hint;
    if (!doubts.isEmpty()) {
      hint = String.join("; ", doubts);
    } else if (!notes.isEmpty()) {
      hint = String.join("; ", notes);
    } else if (foreign > 0) {
      hint =
          foreign
              + " messages without a stamp came: check that the pipeline keeps the end of the text";
    } else {
      hint = observedPlace.traits.wiringHint();
    }
    return "the first marker did not reach "
        + name(observedPlace)
        + " within "
        + Durations.format(patience)
        + ", so no load was sent; "
        + hint;
  }

  private static String name(ObservedPlace observedPlace) {
    return observedPlace.traits.runsIn() == RunsIn.SINKS ? "the joined sinks" : observedPlace.entry;
  }
}
