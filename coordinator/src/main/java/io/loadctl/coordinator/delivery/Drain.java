package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.List;
import java.util.Optional;

/**
 * Waits until all has arrived and no duplicate follows, or the drain time passes with nothing new.
 */
final class Drain {
  /** A pipeline repeats a message after its own timeout, which is seconds. */
  private static final long PIPELINE_LINGER_NANOS = Duration.ofSeconds(5).toNanos();

  /** Nothing stands between the agents and the built-in sink. */
  private static final long BUILT_IN_LINGER_NANOS = Duration.ofMillis(200).toNanos();

  /** Whoever stops a run does not want to wait for a relay's next retry. */
  private static final long STOPPED_QUIET_NANOS = Duration.ofSeconds(2).toNanos();

  private static final long STOPPED_LIMIT_NANOS = Duration.ofSeconds(6).toNanos();

  private final long drainNanos;
  private final long lingerNanos;
  private final long sinceNanos;
  private long quiet;
  private long progress = -1;
  private long progressNanos;
  private long arrivals = -1;
  private long arrivalNanos;
  private long stoppedNanos = Long.MAX_VALUE;
  private boolean cutShort;
  private boolean stillArriving;

  Drain(Duration drain, boolean builtInSink, long nowNanos) {
    this.lingerNanos = builtInSink ? BUILT_IN_LINGER_NANOS : PIPELINE_LINGER_NANOS;
    this.drainNanos = drain.toNanos();
    this.sinceNanos = nowNanos;
  }

  boolean isOver(List<ObservedPlace> places, Progress run) {
    long now = run.nowNanos();
    // A lost agent that comes back may add to what was sent, and that needs its time too.
    long latestProgress = run.sent() + places.stream().mapToLong(Drain::progress).sum();
    long latestArrivals =
        places.stream()
            .mapToLong(
                p -> p.sum(all -> all.getArrivals() + all.getUnwanted()) + p.malformed.distinct())
            .sum();
    if (latestProgress != progress) {
      progress = latestProgress;
      progressNanos = now;
    }
    if (latestArrivals != arrivals) {
      arrivals = latestArrivals;
      arrivalNanos = now;
    }
    quiet = now - progressNanos;
    boolean complete =
        places.stream().allMatch(place -> place.expected.total(run.holders()).missing() == 0);
    if (quiet >= drainNanos || (complete && now - arrivalNanos >= lingerNanos)) {
      return true;
    }
    if (run.stopped()) {
      stoppedNanos = Math.min(stoppedNanos, now);
      stillArriving = quiet < STOPPED_QUIET_NANOS;
      cutShort = !stillArriving || now - stoppedNanos >= STOPPED_LIMIT_NANOS;
    }
    return cutShort;
  }

  /** How long nothing new had arrived at the last look. */
  long quietNanos() {
    return quiet;
  }

  /** Duplicates are no progress, or a pipeline that loops would never be done. */
  private static long progress(ObservedPlace place) {
    if (!place.traits.countsLive()) {
      return place.sum(SightingTotals::getHits);
    }
    return place.malformed.distinct()
        + (place.seen.overflowed()
            ? place.sum(SightingTotals::getArrivals)
            : place.seen.distinct());
  }

  /** Whether messages that are missing there were likely still on their way. */
  boolean leavesDoubt(ObservedPlace place) {
    return cutShort && (stillArriving || !place.traits.countsLive());
  }

  Optional<String> note() {
    if (!cutShort) {
      return Optional.empty();
    }
    Duration waited = Duration.ofNanos(Math.max(progressNanos - sinceNanos, STOPPED_QUIET_NANOS));
    return Optional.of(
        "the run was stopped, so the drain was cut short after about "
            + Durations.format(Duration.ofSeconds(waited.toSeconds()))
            + "; missing messages may still arrive");
  }
}
