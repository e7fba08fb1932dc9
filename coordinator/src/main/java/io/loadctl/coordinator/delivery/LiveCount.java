package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.proto.v1.ArrivalCounts;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.HolderSequences;
import io.loadctl.proto.v1.LiveDelivery;
import io.loadctl.proto.v1.SavedLiveCount;
import io.loadctl.proto.v1.SendingMark;
import io.loadctl.proto.v1.SightingTotals;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * One place's figures while the run lasts.
 *
 * <p>Now and then it marks how far the senders have come. When a mark is as old as {@code
 * --overdue}, the messages between it and the mark before it are checked, once. Say 1,000 were sent
 * between them and 990 have been seen: 10 are overdue. If 4 more below the mark are seen
 * afterwards, those are late, and 6 stay overdue.
 *
 * <p>Every figure is carried forward by what it gains, and is saved with the marks. So the next
 * leader goes on from there, even if the observer that saw the beginning is gone.
 */
final class LiveCount {
  private static final long LOOK_NANOS = Duration.ofMillis(500).toNanos();
  private static final int MARKS_PER_OVERDUE = 16;

  private final ObservedPlace place;
  private final long overdueNanos;
  private final SavedLiveCount.Builder state;
  private final LiveDelivery.Builder figures;
  private final ObserverCoverage coverage;
  private final LiveLatency latency;
  private final GapMemory gaps;
  private final boolean takenOver;

  /** Those that wait for their time, oldest first. */
  private final Deque<SendingMark> waiting;

  /** The messages below it have been checked. */
  private SendingMark checked;

  private long nextLookNanos = Long.MIN_VALUE;

  LiveCount(ObservedPlace place, LiveSettings settings, SavedLiveCount saved, long nowNanos) {
    this.place = place;
    this.overdueNanos = settings.overdueNanos();
    this.state = saved.toBuilder();
    this.figures = saved.getFigures().toBuilder();
    this.coverage = new ObserverCoverage(place, overdueNanos, state);
    this.latency = new LiveLatency(figures, nowNanos);
    place.seen.restore(saved.getForgotten());
    this.gaps = new GapMemory(place, settings.gapBytes());
    this.takenOver = saved.hasFigures();
    figures.setObserved(figures.getObserved() || !takenOver);
    this.waiting = new ArrayDeque<>(saved.getMarksList());
    this.checked = waiting.isEmpty() ? SendingMark.getDefaultInstance() : waiting.remove();
  }

  /** Called at every step from the start until the observers close. */
  void step(Progress run) {
    long now = run.nowNanos();
    if (now < nextLookNanos) {
      return;
    }
    nextLookNanos = now + LOOK_NANOS;
    List<Holder> holders = run.holders();
    ExpectedMessages.Counts soFar = place.expected.total(holders);
    figures.setExpected(Math.max(figures.getExpected(), soFar.expected()));
    if (waiting.isEmpty()
        || now - waiting.getLast().getNanos() >= overdueNanos / MARKS_PER_OVERDUE) {
      waiting.add(mark(holders, soFar.expected(), now));
    }
    coverage.look(run).ifPresent(look -> count(look, holders, soFar.received(), now));
  }

  private void count(ObserverCoverage.Look look, List<Holder> holders, long seen, long now) {
    figures.setObserved(look.observed());
    countLateArrivals(holders, look.hasOtherHistory());
    countDuplicates(look);
    latency.take(place.latency(), look.hasOtherHistory() || (look.isFirst() && takenOver), now);
    while (!waiting.isEmpty()
        && waiting.getFirst().getNanos() + overdueNanos <= look.untilNanos()) {
      check(waiting.remove(), holders, checked.getNanos() < look.doubtUntilNanos());
    }
    long receivedOfChecked =
        checked.getExpected() - figures.getOverdue() - figures.getUnconfirmed();
    long receivedSince = seen - state.getSeenBefore() - state.getSeenAfter();
    figures.setReceived(Math.max(figures.getReceived(), receivedOfChecked + receivedSince));
    if (gaps.forgetIfFull(checked, holders, now)) {
      countLateArrivals(holders, true);
    }
  }

  private static SendingMark mark(List<Holder> holders, long expected, long nowNanos) {
    SendingMark.Builder mark = SendingMark.newBuilder().setNanos(nowNanos).setExpected(expected);
    for (Holder holder : holders) {
      HolderSequences.Builder settled = mark.addSettledBuilder().setHolder(holder.number());
      for (int sender = 0; sender < holder.stamps().senders(); sender++) {
        settled.addBySender(holder.stamps().settled(sender));
      }
    }
    return mark.build();
  }

  /** Those that were missing while no observer looked are not late: they may have been on time. */
  private void countLateArrivals(List<Holder> holders, boolean otherHistory) {
    long before = seenBelow(state.getUnobserved(), holders);
    long after = seenBelow(checked, holders) - before;
    if (!otherHistory) {
      long gainBefore = Math.max(0, before - state.getSeenBefore());
      long confirmed = Math.min(figures.getUnconfirmed(), gainBefore);
      long gainAfter = Math.max(0, after - state.getSeenAfter());
      long late = Math.min(figures.getOverdue(), gainBefore - confirmed + gainAfter);
      figures
          .setUnconfirmed(figures.getUnconfirmed() - confirmed)
          .setOverdue(figures.getOverdue() - late)
          .setLate(figures.getLate() + late);
    }
    state.setSeenBefore(before).setSeenAfter(after);
  }

  private void check(SendingMark mark, List<Holder> holders, boolean doubtful) {
    long seen = seenBelow(mark, holders) - state.getSeenBefore() - state.getSeenAfter();
    // Under a selector of priorities a mark may have too few. The next one then has the rest.
    long expected = Math.max(mark.getExpected() - checked.getExpected(), seen);
    long missing = expected - seen;
    checked = mark.toBuilder().setExpected(checked.getExpected() + expected).build();
    state.setSeenAfter(state.getSeenAfter() + seen);
    if (doubtful && missing > 0) {
      figures.setUnconfirmed(figures.getUnconfirmed() + missing);
      state.setSeenBefore(state.getSeenBefore() + state.getSeenAfter()).clearSeenAfter();
      state.setUnobserved(checked);
    } else {
      figures.setOverdue(figures.getOverdue() + missing);
    }
  }

  private long seenBelow(SendingMark mark, List<Holder> holders) {
    long seen = 0;
    for (HolderSequences settled : mark.getSettledList()) {
      Holder holder = holders.get(settled.getHolder());
      for (int sender = 0; sender < settled.getBySenderCount(); sender++) {
        seen += place.seen.receivedBelow(holder, sender, settled.getBySender(sender));
      }
    }
    return seen;
  }

  /** A large report comes in parts, its sets before its totals, so the difference may dip. */
  private void countDuplicates(ObserverCoverage.Look look) {
    // The one observer of a store reads again what the one before it has told.
    long distinct =
        place.traits.single()
            ? place.sum(
                totals ->
                    totals.getClassesList().stream().mapToLong(ArrivalCounts::getDistinct).sum())
            : place.seen.distinct();
    long told = place.sum(SightingTotals::getArrivals) - distinct;
    long gain =
        look.hasOtherHistory() || place.seen.overflowed() ? 0 : told - state.getToldDuplicates();
    figures.setDuplicates(figures.getDuplicates() + Math.max(0, gain));
    if (gain >= 0 || look.isFirst()) {
      state.setToldDuplicates(told);
    }
  }

  /** What the place's observers may forget. */
  List<HolderSequences> forgetBelow() {
    return gaps.orderedFloors();
  }

  /** Adds to the figures of a snapshot. */
  void describe(Delivery.Builder delivery) {
    delivery.setLive(figures).setOverdue(figures.getOverdue());
    // Until the observers have told a new leader everything again, its sets have too few.
    delivery
        .setReceived(Math.max(delivery.getReceived(), figures.getReceived()))
        .setDuplicates(Math.max(delivery.getDuplicates(), figures.getDuplicates()));
  }

  SavedLiveCount save() {
    return state
        .clone()
        .setFigures(figures)
        .clearMarks()
        .addMarks(checked)
        .addAllMarks(waiting)
        .setForgotten(place.seen.forgotten())
        .build();
  }
}
