package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.SavedLiveCount;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * Knows until when the observers of one place have told what they saw, and whether they may have
 * missed something. That is what tells a pipeline that drops everything from an observer that is
 * gone.
 */
final class ObserverCoverage {
  /** The leader hears of a message this long after it was sent, at the latest. */
  private static final long HEARTBEAT_NANOS = Duration.ofSeconds(2).toNanos();

  private static final long UNTOLD = Long.MIN_VALUE;

  private final ObservedPlace place;
  private final long overdueNanos;
  private final SavedLiveCount.Builder state;

  private long toldUntilNanos = UNTOLD;
  private int known;
  private long joinedNanos;
  private long left;
  private long drops;
  private @Nullable History history;

  /**
   * What the observers' word is worth at one instant.
   *
   * @param untilNanos messages whose time was up by then can be checked
   * @param doubtUntilNanos a message that was sent before this may have been missed
   * @param hasOtherHistory what was seen has changed for another reason than new arrivals
   * @param isFirst no look came before it under this leader
   */
  record Look(
      boolean observed,
      long untilNanos,
      long doubtUntilNanos,
      boolean hasOtherHistory,
      boolean isFirst) {}

  /**
   * Whose past is in the leader's sets. A sink that joins anew brings none, and changes nothing.
   */
  private record History(@Nullable ObserverHello chosen, long untold) {}

  /** It keeps what the next leader needs in {@code state}. */
  ObserverCoverage(ObservedPlace place, long overdueNanos, SavedLiveCount.Builder state) {
    this.place = place;
    this.overdueNanos = overdueNanos;
    this.state = state;
  }

  /** Empty while an observer that has just connected is still to tell what it has seen. */
  Optional<Look> look(Progress run) {
    long now = run.nowNanos();
    List<ObserverState> all = List.copyOf(place.observers());
    List<ObserverState> present = all.stream().filter(each -> !each.isGone(now)).toList();
    long until = present.stream().mapToLong(this::toldUntil).min().orElse(UNTOLD);
    toldUntilNanos = Math.max(toldUntilNanos == UNTOLD ? now : toldUntilNanos, until);
    // A store is read at intervals, which grow with the overdue time.
    boolean stale = now - toldUntilNanos > overdueNanos + 2 * ObserverState.PATIENCE_NANOS;
    if (until == UNTOLD && !present.isEmpty() && !stale) {
      return Optional.empty();
    }
    countNeeded(all, present, now);
    boolean observed = !stale && present.size() >= state.getNeeded();
    int gone = all.size() - present.size();
    long dropsBefore = drops;
    drops = place.sum(SightingTotals::getDrops);
    boolean first = history == null;
    if (!observed
        || gone > state.getGone()
        || (drops > dropsBefore && !first)
        || hasDoubt(present, run)) {
      state.setDoubtUntilNanos(now + HEARTBEAT_NANOS);
    }
    state.setGone(gone);

    History before = history;
    history =
        new History(
            place.traits.single() && !all.isEmpty() ? all.get(0).hello : null,
            all.stream().filter(each -> toldUntil(each) == UNTOLD).count());
    return Optional.of(
        new Look(
            observed,
            observed ? until : now,
            state.getDoubtUntilNanos(),
            !first && !history.equals(before),
            first));
  }

  private long toldUntil(ObserverState observer) {
    SightingTotals totals = observer.totals;
    if (!place.traits.countsLive()) {
      return totals.hasReadUntilNanos() ? totals.getReadUntilNanos() : UNTOLD;
    }
    return totals.getSerializedSize() == 0 || totals.getOpening()
        ? UNTOLD
        : observer.lastContactNanos;
  }

  /**
   * A place needs as many observers as it has had at once: the files of a machine whose sink is
   * gone are still written. Only a listener that is shut down needs no other in its stead, since
   * nothing can arrive at its closed port.
   */
  private void countNeeded(List<ObserverState> all, List<ObserverState> present, long nowNanos) {
    if (all.size() > known) {
      joinedNanos = nowNanos;
    }
    known = all.size();
    long leftBefore = left;
    left = all.stream().filter(each -> each.totals.getLeaving()).count();
    long needed =
        state.getNeeded() - (place.traits.runsIn() == RunsIn.SINKS ? left - leftBefore : 0);
    // A sink that has crashed counts as present for some seconds, beside the one that replaces it.
    long atOnce = present.stream().filter(each -> each.lastContactNanos >= joinedNanos).count();
    state.setNeeded((int) Math.max(1, Math.max(needed, atOnce)));
  }

  /** A search that fails casts no doubt. It only delays the time until which a store was read. */
  private boolean hasDoubt(List<ObserverState> present, Progress run) {
    return place.seen.overflowed()
        || run.holders().stream().anyMatch(holder -> holder.stamps().doubt().isPresent())
        || (place.traits.countsLive()
            && present.stream()
                .anyMatch(each -> !(each.totals.getDoubt() + each.totals.getFailure()).isEmpty()));
  }
}
