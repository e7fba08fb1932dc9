package io.loadctl.observer;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.delivery.ContentRules;
import java.time.Duration;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** One order that an observer has taken on, and what the present coordinator was told of it. */
final class ActiveObservation implements AutoCloseable {
  private static final long ROUTINE_NANOS = Duration.ofMillis(250).toNanos();

  /** With a page of sequences on top, a part stays well below gRPC's limit. */
  private static final int PART_BYTES = 1 << 20;

  private PlaceObservation observation;
  private ObserveOrder order;
  private @Nullable SightingTotals reported;
  private long reportedStamps;
  private long reportedAtNanos;
  private int partBytes;

  ActiveObservation(PlaceReader reader, ObserveOrder order) {
    this.order = order;
    this.observation = PlaceReader.failed(order, "the observer has not begun");
    guarded(
        () -> {
          ContentRules rules = ContentRules.of(order.getForbidList(), order.getRequireList());
          observation = reader.observe(order);
          observation.tally().setContentRules(rules);
        });
  }

  /** Whatever the reader throws becomes this run's failure, and other runs go on. */
  private void guarded(Runnable task) {
    DaemonThreads.guarded(task, this::fail).run();
  }

  void fail(Throwable cause) {
    close();
    observation = PlaceReader.failed(order, "the observer broke down: " + cause);
    reported = null;
  }

  void applyObserveOrder(ObserveOrder newest) {
    order = newest;
    guarded(() -> order(newest));
  }

  private void order(ObserveOrder newest) {
    observation.tally().layOut(newest);
    observation.tally().forgetBelow(newest.getForgetBelowList());
    if (newest.hasStartNanos()) {
      observation.tally().startsAt(newest.getStartNanos());
    }
    observation.order(newest);
  }

  /** The coordinator that is listening now knows nothing. */
  void reportAllAgain() {
    reported = null;
  }

  /** Whether the run's start or end is waiting for its next report. */
  boolean isUrgent() {
    return !order.hasStartNanos() || order.hasSent();
  }

  /** Reports what has changed, if anything, in as many parts as it takes. */
  void reportChanges(
      long nowNanos, long clockUncertaintyNanos, boolean leaving, Consumer<Sightings> parts) {
    guarded(() -> report(nowNanos, clockUncertaintyNanos, leaving, parts));
  }

  private void report(
      long nowNanos, long clockUncertaintyNanos, boolean leaving, Consumer<Sightings> parts) {
    long stamps = observation.tally().stamps();
    boolean pressing =
        reported == null
            || leaving
            || order.getClosing()
            || (isUrgent() && stamps != reportedStamps);
    if (!pressing && nowNanos - reportedAtNanos < ROUTINE_NANOS) {
      return;
    }
    reportedStamps = stamps;
    reportedAtNanos = nowNanos;
    // Asked first, so that the totals hold all that the last look found.
    boolean closed = order.getClosing() && observation.hasLookedLast();
    Sightings.Builder part =
        Sightings.newBuilder().setRunId(order.getRunId()).setPlace(order.getPlace());
    partBytes = 0;
    Tally tally = observation.tally();
    SightingTotals.Builder totals;
    // One lock for both, so that the two timelines count the same messages.
    synchronized (tally) {
      totals =
          tally.reportChanges(
              reported == null,
              sender -> grow(part.addSenders(sender), sender.getSerializedSize(), parts),
              interval -> grow(part.addIntervals(interval), interval.getSerializedSize(), parts));
      tally.reportAges(age -> grow(part.addAges(age), age.getSerializedSize(), parts));
      tally.reportArrivals(
          reported == null,
          arrivals -> grow(part.addArrivals(arrivals), arrivals.getSerializedSize(), parts));
    }
    observation.reportQueries(
        reported == null, query -> grow(part.addQueries(query), query.getSerializedSize(), parts));
    observation.amend(totals);
    totals.setClockUncertaintyNanos(clockUncertaintyNanos).setClosed(closed).setLeaving(leaving);
    if (partBytes > 0 || reported == null || !reported.equals(totals.build())) {
      reported = totals.build();
      parts.accept(part.setTotals(totals).build());
    }
  }

  private void grow(Sightings.Builder part, int bytes, Consumer<Sightings> parts) {
    partBytes += bytes + 1;
    if (partBytes > PART_BYTES) {
      parts.accept(part.build());
      part.clearSenders().clearIntervals().clearArrivals().clearAges().clearQueries();
      partBytes = 1;
    }
  }

  @Override
  public void close() {
    DaemonThreads.guarded(observation::close).run();
  }
}
