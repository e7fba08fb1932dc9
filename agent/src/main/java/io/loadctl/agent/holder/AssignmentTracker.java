package io.loadctl.agent.holder;

import io.loadctl.agent.pace.Lease;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.RemainderStep;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Turns a holder's assignments into {@link AssignmentSnapshot}, on the link's thread. Send loops
 * read the time and the snapshot together under its lock, so when a recall is answered none has
 * planned past the answer.
 */
final class AssignmentTracker {
  /** How far one order may move the start on our clock, to follow a drift without a jolt. */
  private static final long SLEW_NANOS = 200_000;

  private final RunSpec spec;
  private final List<Profile> firstProfiles;
  private final Lease lease;
  private final FleetClock clock;
  private final Map<Long, AssignmentSnapshot.Span> spans = new LinkedHashMap<>();
  private List<RateChange> changes = List.of();
  private List<ReturnedGrant> returned = List.of();

  /** The latest time before any move of the start, which can set the send loops' time back. */
  private long reached = Long.MIN_VALUE;

  private long sendsUntil = AssignmentSnapshot.NEVER;
  private volatile AssignmentSnapshot snapshot;
  private volatile long startMonotonic;

  AssignmentTracker(RunSpec spec, Lease lease, FleetClock clock) {
    this.spec = spec;
    firstProfiles = Profiles.all(spec, List.of());
    this.lease = lease;
    this.clock = clock;
    snapshot =
        new AssignmentSnapshot(
            AssignmentSnapshot.NEVER,
            0,
            AssignmentSnapshot.NEVER,
            firstProfiles,
            List.of(),
            0,
            false);
  }

  /** A stream's plan before any change of rate. */
  Profile firstProfile(int stream) {
    return firstProfiles.get(stream);
  }

  Lease lease() {
    return lease;
  }

  FleetClock clock() {
    return clock;
  }

  AssignmentSnapshot snapshot() {
    return snapshot;
  }

  /** The start on the monotonic clock. */
  long startMonotonic() {
    return startMonotonic;
  }

  /** A time on the monotonic clock as the time since the start; 0 before the start. */
  long elapsedAt(long monotonic) {
    return snapshot.hasStart() ? Math.max(0, monotonic - startMonotonic) : 0;
  }

  List<ReturnedGrant> returned() {
    return returned;
  }

  /** Says which orders it follows, so that the leader knows what a lost holder may have sent. */
  void confirmOrders(HolderReport.Builder report) {
    report.addAllReturned(returned).setRateChanges(changes.size());
    if (sendsUntil != AssignmentSnapshot.NEVER) {
      report.setStopNanos(sendsUntil);
    }
  }

  /** Returns whether the snapshot has changed. */
  boolean apply(Assignment assignment, boolean leaving) {
    List<Profile> profiles = snapshot.profiles();
    if (!assignment.getRateChangesList().equals(changes)) {
      changes = assignment.getRateChangesList();
      profiles = Profiles.all(spec, changes);
    }
    synchronized (this) {
      AssignmentSnapshot old = snapshot;
      long start =
          old.hasStart() || !assignment.hasStartNanos()
              ? old.startNanos()
              : assignment.getStartNanos();
      if (start != AssignmentSnapshot.NEVER) {
        align(clock.toMonotonic(start), old.hasStart());
      }
      long now =
          start == AssignmentSnapshot.NEVER
              ? -1
              : Math.max(reached, clock.monotonicNanos() - startMonotonic);
      acceptGrants(assignment, now);
      long stop =
          Math.min(
              old.stopNanos(),
              assignment.hasStopNanos() ? assignment.getStopNanos() : AssignmentSnapshot.NEVER);
      if (leaving) {
        stop =
            Math.min(
                stop,
                spans.values().stream()
                    .mapToLong(AssignmentSnapshot.Span::untilNanos)
                    .max()
                    .orElse(Math.max(now, 0)));
      }
      if (stop < old.stopNanos()) {
        sendsUntil = Math.min(sendsUntil, Math.max(stop, now + 1));
      }
      long first =
          spans.values().stream().mapToLong(AssignmentSnapshot.Span::fromNanos).min().orElse(now);
      snapshot =
          new AssignmentSnapshot(
              start,
              old.hasStart()
                  ? old.firstSecond()
                  : TimeUnit.NANOSECONDS.toSeconds(Math.max(0, Math.min(first, now))),
              stop,
              profiles,
              List.copyOf(spans.values()),
              assignment.getMarkers(),
              assignment.getLateMarkers());
      return !snapshot.equals(old);
    }
  }

  private void align(long measured, boolean started) {
    long error = measured - startMonotonic;
    if (!started) {
      startMonotonic = measured;
    } else if (Math.abs(error) > Math.max(clock.uncertaintyNanos(), SLEW_NANOS)) {
      reached = Math.max(reached, clock.monotonicNanos() - startMonotonic);
      startMonotonic = measured - error + Long.signum(error) * SLEW_NANOS;
    }
  }

  private void acceptGrants(Assignment assignment, long now) {
    Set<Long> listed = new HashSet<>();
    for (Grant grant : assignment.getGrantsList()) {
      listed.add(grant.getId());
      AssignmentSnapshot.Span known = spans.get(grant.getId());
      long until = grant.hasUntilNanos() ? grant.getUntilNanos() : AssignmentSnapshot.NEVER;
      if (known == null) {
        RemainderStep cards =
            RemainderStep.newBuilder()
                .setDeck(assignment.getDeck())
                .addAllCards(grant.getCardsList())
                .build();
        spans.put(
            grant.getId(),
            new AssignmentSnapshot.Span(
                cards, grant.getRemaindersList(), grant.getFromNanos(), until));
      } else if (grant.hasUntilNanos()) {
        spans.put(grant.getId(), recall(known, until, now));
      }
    }
    spans.replaceAll(
        (id, span) -> listed.contains(id) ? span : recall(span, span.fromNanos(), now));
    returned =
        spans.entrySet().stream()
            .filter(
                entry ->
                    listed.contains(entry.getKey())
                        && entry.getValue().untilNanos() != AssignmentSnapshot.NEVER)
            .map(
                entry ->
                    ReturnedGrant.newBuilder()
                        .setId(entry.getKey())
                        .setUntilNanos(entry.getValue().untilNanos())
                        .build())
            .toList();
  }

  /** A grant is recalled once. If it has begun, no send loop can be further than now. */
  private static AssignmentSnapshot.Span recall(
      AssignmentSnapshot.Span span, long until, long now) {
    if (span.untilNanos() != AssignmentSnapshot.NEVER) {
      return span;
    }
    return span.until(now < span.fromNanos() ? until : Math.max(until, now + 1));
  }
}
