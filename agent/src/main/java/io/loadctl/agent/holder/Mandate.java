package io.loadctl.agent.holder;

import io.loadctl.agent.link.FleetClock;
import io.loadctl.agent.link.Monotonic;
import io.loadctl.agent.pace.Lease;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.share.Share;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;

/**
 * Turns a holder's assignments into {@link Terms}, on the link's thread. Lanes read the time and
 * the terms together under its lock, so when a recall is answered none has planned past the answer.
 */
final class Mandate {
  /** How far one order may move the start on our clock, to follow a drift without a jolt. */
  private static final long SLEW_NANOS = 200_000;

  private final RunSpec spec;
  private final Lease lease;
  private final FleetClock clock;
  private final Map<Long, Terms.Span> spans = new LinkedHashMap<>();
  private List<RateChange> changes = List.of();
  private List<ReturnedGrant> returned = List.of();
  private volatile Terms terms;
  private volatile long originNanos;

  Mandate(RunSpec spec, Lease lease, FleetClock clock) {
    this.spec = spec;
    this.lease = lease;
    this.clock = clock;
    terms = new Terms(Terms.NEVER, 0, Terms.NEVER, Profiles.all(spec, changes), List.of(), 0);
  }

  Lease lease() {
    return lease;
  }

  FleetClock clock() {
    return clock;
  }

  Terms terms() {
    return terms;
  }

  /** The start on the monotonic clock. */
  long originNanos() {
    return originNanos;
  }

  List<ReturnedGrant> returned() {
    return returned;
  }

  /** Returns whether the terms have changed. */
  boolean apply(Assignment assignment, boolean leaving) {
    List<Profile> profiles = terms.profiles();
    if (!assignment.getRateChangesList().equals(changes)) {
      changes = assignment.getRateChangesList();
      profiles = Profiles.all(spec, changes);
    }
    synchronized (this) {
      Terms old = terms;
      long start =
          old.hasStart() || !assignment.hasStartNanos()
              ? old.startNanos()
              : assignment.getStartNanos();
      if (start != Terms.NEVER) {
        align(clock.toMonotonic(start), old.hasStart());
      }
      long now = start == Terms.NEVER ? -1 : Monotonic.nanos() - originNanos;
      takeUp(assignment, now);
      long stop =
          Math.min(
              old.stopNanos(), assignment.hasStopNanos() ? assignment.getStopNanos() : Terms.NEVER);
      if (leaving) {
        stop =
            Math.min(
                stop,
                spans.values().stream()
                    .mapToLong(Terms.Span::untilNanos)
                    .max()
                    .orElse(Math.max(now, 0)));
      }
      long first = spans.values().stream().mapToLong(Terms.Span::fromNanos).min().orElse(now);
      terms =
          new Terms(
              start,
              old.hasStart()
                  ? old.firstSecond()
                  : TimeUnit.NANOSECONDS.toSeconds(Math.max(0, Math.min(first, now))),
              stop,
              profiles,
              List.copyOf(spans.values()),
              assignment.getMarkers());
      return !terms.equals(old);
    }
  }

  private void align(long measured, boolean started) {
    long error = measured - originNanos;
    if (!started) {
      originNanos = measured;
    } else if (Math.abs(error) > Math.max(clock.uncertaintyNanos(), SLEW_NANOS)) {
      originNanos = measured - error + Long.signum(error) * SLEW_NANOS;
    }
  }

  private void takeUp(Assignment assignment, long now) {
    Set<Long> listed = new HashSet<>();
    for (Grant grant : assignment.getGrantsList()) {
      listed.add(grant.getId());
      Terms.Span known = spans.get(grant.getId());
      long until = grant.hasUntilNanos() ? grant.getUntilNanos() : Terms.NEVER;
      if (known == null) {
        Share share = Share.of(assignment.getDeck(), grant.getCardsList());
        spans.put(grant.getId(), new Terms.Span(share, grant.getFromNanos(), until));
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
                    listed.contains(entry.getKey()) && entry.getValue().untilNanos() != Terms.NEVER)
            .map(
                entry ->
                    ReturnedGrant.newBuilder()
                        .setId(entry.getKey())
                        .setUntilNanos(entry.getValue().untilNanos())
                        .build())
            .toList();
  }

  /** A grant is recalled once. If it has begun, no lane can be further than now. */
  private static Terms.Span recall(Terms.Span span, long until, long now) {
    if (span.untilNanos() != Terms.NEVER) {
      return span;
    }
    return new Terms.Span(
        span.share(), span.fromNanos(), now < span.fromNanos() ? until : Math.max(until, now + 1));
  }
}
