package io.loadctl.coordinator.delivery;

import static io.loadctl.coordinator.delivery.TimelineRowIndex.SECOND_NANOS;

import io.loadctl.proto.v1.ArrivalInterval;
import io.loadctl.proto.v1.IntervalSightings;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;

/** When messages came out at one place, over all its observers. */
final class ArrivalHistory {
  final RunningTotal arrived;
  final RunningTotal duplicates;

  /** The messages of {@link #arrived}, by when they were due. */
  final RunningTotal due;

  /** The times in which messages kept arriving: ascending, with a pause between each two. */
  final List<Span> active = new ArrayList<>();

  /** From one instant to another. */
  record Span(long fromNanos, long untilNanos) {
    long nanos() {
      return untilNanos - fromNanos;
    }
  }

  /** Nothing was due after {@code lastDueNanos}. */
  ArrivalHistory(Collection<ObserverState> observers, long lastDueNanos) {
    RunningTotal.Builder firstCopies = new RunningTotal.Builder();
    RunningTotal.Builder laterCopies = new RunningTotal.Builder();
    RunningTotal.Builder byDueTime = new RunningTotal.Builder();
    List<Span> spans = new ArrayList<>();
    for (ObserverState observer : observers) {
      for (ArrivalInterval interval : observer.arrivals()) {
        long first = interval.getFirstNanos();
        long last = interval.getLastNanos();
        laterCopies.add(first, last, interval.getDuplicates());
        long rest = interval.getDistinct();
        if (interval.getPauseUntilNanos() - interval.getPauseFromNanos() > SECOND_NANOS) {
          // Only a long run has intervals this wide. Its two sides are taken to have equal rates.
          Span before = new Span(first, interval.getPauseFromNanos());
          first = interval.getPauseUntilNanos();
          long share =
              Math.round(rest * (before.nanos() + 1.0) / (before.nanos() + last - first + 2));
          firstCopies.add(before.fromNanos(), before.untilNanos(), share);
          spans.add(before);
          rest -= share;
        }
        firstCopies.add(first, last, rest);
        spans.add(new Span(first, last));
      }
      for (ObserverState.Interval each : observer.intervals()) {
        IntervalSightings interval = each.sightings;
        long until = interval.getFromNanos() + interval.getSeconds() * SECOND_NANOS;
        byDueTime.add(
            interval.getFromNanos(), Math.min(until, lastDueNanos), interval.getReceived());
      }
    }
    arrived = firstCopies.build();
    duplicates = laterCopies.build();
    due = byDueTime.build();
    spans.sort(Comparator.comparingLong(Span::fromNanos));
    spans.forEach(this::addActive);
  }

  private void addActive(Span span) {
    Span last = active.isEmpty() ? null : active.get(active.size() - 1);
    if (last == null || span.fromNanos() > last.untilNanos()) {
      active.add(span);
    } else if (span.untilNanos() > last.untilNanos()) {
      active.set(active.size() - 1, new Span(last.fromNanos(), span.untilNanos()));
    }
  }

  /** Whether every observer of the place tells when messages arrive. */
  static boolean isKnownAt(ObservedPlace place) {
    return place.traits.showsOutages()
        && !place.observers().isEmpty()
        && place.observers().stream().allMatch(observer -> observer.totals.getCountsInDetail());
  }

  /** The messages that were due by this instant and arrived after it. */
  long backlog(long nanos) {
    return Math.max(0, due.by(nanos) - arrived.by(nanos));
  }

  long lastArrivalNanos(long otherwise) {
    return active.isEmpty() ? otherwise : active.get(active.size() - 1).untilNanos();
  }
}
