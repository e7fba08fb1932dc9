package io.loadctl.coordinator.delivery;

import static io.loadctl.coordinator.delivery.TimelineRowIndex.SECOND_NANOS;

import io.loadctl.coordinator.delivery.ArrivalHistory.Span;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Outage;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.stream.IntStream;

/**
 * Finds a finished run's outages in its arrivals, whatever caused them. An outage is a silence,
 * while messages were due, that is longer than both 2 s and three times the usual pause. So a
 * pipeline that flushes every 5 s has none until it is silent for 15 s.
 *
 * @param delayNanos the shortest time that a message took, which is no silence at the start
 * @param endsInFault a fault of the sink outlasted the drain, and messages are missing
 */
record OutageFinder(
    ArrivalHistory history,
    TimelineRowIndex rows,
    long lastDueNanos,
    long delayNanos,
    boolean endsInFault,
    DueRows due) {
  static final long SHORTEST_NANOS = 2 * SECOND_NANOS;
  private static final int TIMES_THE_USUAL = 3;
  private static final int LISTED = 100;

  /** The backlog's level before a silence is its highest in this time. */
  private static final long LOOK_BACK_NANOS = 3 * SECOND_NANOS;

  /** Due times are known by the second, so the backlog may be off by a little of one. */
  private static final double LEVEL_SLACK_S = 0.1;

  /** What was on its way when the silence began is lost, and resent once it has ended. */
  private static final long MARGIN_NANOS = SECOND_NANOS;

  /** Adds the outages, and the worst silence, catch-up and backlog. */
  void describe(Delivery.Builder delivery, MissingRanges missing) {
    List<Span> silences = silences();
    delivery.setOutageCount(silences.size()).setSilenceS(0).setCatchUpS(0);
    delivery.setPeakBacklog(peakBacklog(rows.startNanos(), Long.MAX_VALUE));
    int uncountedRow = 0;
    for (int i = 0; i < silences.size(); i++) {
      Span silence = silences.get(i);
      long next = i + 1 < silences.size() ? silences.get(i + 1).fromNanos() : Long.MAX_VALUE;
      Outage.Builder outage =
          Outage.newBuilder()
              .setT(seconds(silence.fromNanos() - rows.startNanos()))
              .setSilenceS(seconds(silence.nanos()));
      long end = silence.untilNanos();
      if (end <= history.lastArrivalNanos(Long.MIN_VALUE)) {
        end = caughtUpNanos(silence);
        outage.setCatchUpS(seconds(end - silence.untilNanos()));
      }
      long until = Math.min(end + MARGIN_NANOS, next);
      outage
          .setPeakBacklog(peakBacklog(silence.fromNanos(), Math.min(end, next)))
          .setDuplicates(history.duplicates.between(silence.fromNanos(), until));
      long lost = 0;
      int row = Math.max(uncountedRow, rows.at(silence.fromNanos() - delayNanos - MARGIN_NANOS));
      for (; row < rows.count() && rows.endNanos(row - 1) < until; row++) {
        lost += missing.inRow(row);
      }
      uncountedRow = row;
      add(delivery, delivery.hasLost() && missing.hasAllInRows() ? outage.setLost(lost) : outage);
    }
    if (endsInFault) {
      delivery.clearCatchUpS();
    }
  }

  private static void add(Delivery.Builder delivery, Outage.Builder outage) {
    delivery.setSilenceS(Math.max(delivery.getSilenceS(), outage.getSilenceS()));
    if (outage.hasCatchUpS()) {
      delivery.setCatchUpS(Math.max(delivery.getCatchUpS(), outage.getCatchUpS()));
    } else {
      delivery.clearCatchUpS(); // Only the last outage can have no end.
    }
    if (delivery.getOutagesCount() < LISTED) {
      delivery.addOutages(outage);
    }
  }

  private List<Span> silences() {
    List<Span> pauses = new ArrayList<>();
    long from = rows.startNanos() + delayNanos;
    for (Span active : history.active) {
      pauses.add(new Span(from, Math.max(from, active.fromNanos())));
      from = Math.max(from, active.untilNanos());
    }
    if (from < lastDueNanos) {
      pauses.add(new Span(from, lastDueNanos));
    }
    // The lower median, and none at all where a single pause would be its own measure.
    long[] sorted = pauses.stream().mapToLong(Span::nanos).sorted().toArray();
    long usual = sorted.length < 2 ? 0 : sorted[(sorted.length - 1) / 2];
    long limit = Math.max(SHORTEST_NANOS, TIMES_THE_USUAL * usual);
    // The last pause went on through the drain, however little of the plan was left.
    long lastArrival = history.lastArrivalNanos(Long.MIN_VALUE);
    Predicate<Span> isLong =
        pause -> pause.nanos() > limit || (endsInFault && pause.fromNanos() >= lastArrival);
    return pauses.stream()
        .filter(isLong)
        .flatMap(pause -> whileMessagesWaited(pause).stream())
        .filter(isLong)
        .toList();
  }

  /** Cuts off the ends of a pause in which the plan paused too. */
  private Optional<Span> whileMessagesWaited(Span pause) {
    int first = rows.at(pause.fromNanos());
    int last = rows.at(pause.untilNanos());
    if (last - first < 2) {
      // The rows of a long run are too wide to tell, but late arrivals still do.
      boolean waited =
          (due.trustsBacklog().test(last) && history.backlog(pause.untilNanos()) > 0)
              || IntStream.rangeClosed(first, last).allMatch(due.hadMessages());
      return waited ? Optional.of(pause) : Optional.empty();
    }
    int from = first + 1;
    int until = last - 1;
    while (from <= until && !isWaiting(from)) {
      from++;
    }
    while (from <= until && !isWaiting(until)) {
      until--;
    }
    if (from > until) {
      return Optional.empty();
    }
    return Optional.of(
        new Span(
            from == first + 1 ? pause.fromNanos() : rows.endNanos(from - 1),
            until == last - 1 ? pause.untilNanos() : rows.endNanos(until)));
  }

  private boolean isWaiting(int row) {
    return due.hadMessages().test(row)
        || (due.trustsBacklog().test(row) && history.backlog(rows.endNanos(row)) > 0);
  }

  private long caughtUpNanos(Span silence) {
    long before = Math.max(rows.startNanos(), silence.fromNanos() - LOOK_BACK_NANOS);
    long level = peakBacklog(before, silence.fromNanos());
    for (Span active : activeFrom(silence.untilNanos())) {
      long at = active.untilNanos();
      long perSecond = history.due.between(at - SECOND_NANOS, at);
      if (history.backlog(at + 1) <= level + LEVEL_SLACK_S * perSecond) {
        return at;
      }
    }
    return history.lastArrivalNanos(silence.untilNanos());
  }

  /** The backlog peaks just before messages arrive. */
  private long peakBacklog(long fromNanos, long untilNanos) {
    long peak = 0;
    for (Span active : activeFrom(fromNanos)) {
      if (active.fromNanos() > untilNanos) {
        break;
      }
      peak = Math.max(peak, history.backlog(active.fromNanos()));
    }
    return peak;
  }

  /** The spans of arrivals that end at this instant or later. */
  private List<Span> activeFrom(long nanos) {
    int found =
        Collections.binarySearch(
            history.active, new Span(nanos, nanos), Comparator.comparingLong(Span::untilNanos));
    return history.active.subList(found >= 0 ? found : -found - 1, history.active.size());
  }

  private static double seconds(long nanos) {
    return Math.round(nanos / 1e6) / 1e3;
  }
}
