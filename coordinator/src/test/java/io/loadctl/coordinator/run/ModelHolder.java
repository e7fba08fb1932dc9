package io.loadctl.coordinator.run;

import static io.loadctl.coordinator.run.World.SECOND;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.proto.v1.ReturnedGrant;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.share.Share;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.LongPredicate;

/** A holder as fleet.proto describes it, for a run of one shared stream. */
final class ModelHolder {
  private static final long NEVER = Long.MAX_VALUE;

  final Counters.Builder totals = Counters.newBuilder();
  private final Profile profile;
  private final LongPredicate send;
  private final Map<Long, Span> spans = new LinkedHashMap<>();
  private final TreeMap<Long, Counters.Builder> seconds = new TreeMap<>();
  private Assignment assignment;
  private HolderPhase phase = HolderPhase.HOLDER_PHASE_READY;
  private long elapsed = -1;

  private static final class Span {
    final Share share;
    long next;
    long until = NEVER;

    Span(Share share, long next) {
      this.share = share;
      this.next = next;
    }
  }

  /** {@code send} takes each planned message's index, and says whether it was sent or skipped. */
  ModelHolder(Assignment first, LongPredicate send) {
    this.assignment = first;
    this.profile = Profiles.of(first.getSpec(), 0, List.of());
    this.send = send;
  }

  void apply(Assignment given, long fleetNanos) {
    assignment = given;
    long now = given.hasStartNanos() ? fleetNanos - given.getStartNanos() : -1;
    for (Grant grant : given.getGrantsList()) {
      boolean known = spans.containsKey(grant.getId());
      if (!known && isFinal()) {
        continue;
      }
      Share share = Share.of(given.getDeck(), grant.getCardsList());
      long first = share.countBelow(profile.dueBefore(grant.getFromNanos()));
      Span span = spans.computeIfAbsent(grant.getId(), id -> new Span(share, first));
      if (grant.hasUntilNanos() && span.until == NEVER) {
        span.until = known ? Math.max(grant.getUntilNanos(), now + 1) : grant.getUntilNanos();
      }
    }
    advance(fleetNanos);
  }

  /** Sends what has come due, and finishes if that was all. */
  void advance(long fleetNanos) {
    long stop = assignment.hasStopNanos() ? assignment.getStopNanos() : NEVER;
    if (isFinal() || !assignment.hasStartNanos()) {
      end(stop == NEVER ? phase : HolderPhase.HOLDER_PHASE_FINISHED);
      return;
    }
    elapsed = Math.max(elapsed, fleetNanos - assignment.getStartNanos());
    for (Span span : spans.values()) {
      long until = Math.max(0, Math.min(elapsed, Math.min(span.until, stop)));
      for (long due = span.share.countBelow(profile.dueBefore(until)); span.next < due; ) {
        boolean sent = send.test(span.share.indexOf(span.next++));
        count(totals, sent);
        count(seconds.computeIfAbsent(elapsed / SECOND, unused -> Counters.newBuilder()), sent);
      }
    }
    phase = elapsed < 0 ? phase : HolderPhase.HOLDER_PHASE_SENDING;
    if (elapsed >= Math.min(stop, profile.durationNanos())) {
      end(HolderPhase.HOLDER_PHASE_FINISHED);
    }
  }

  private static void count(Counters.Builder counters, boolean sent) {
    counters.setPlanned(counters.getPlanned() + 1);
    if (sent) {
      counters.setSent(counters.getSent() + 1).setBytes(counters.getBytes() + 100);
    } else {
      counters.setSkipped(counters.getSkipped() + 1);
    }
  }

  void end(HolderPhase last) {
    phase = isFinal() ? phase : last;
  }

  boolean isFinal() {
    return Participant.isFinal(phase);
  }

  HolderReport report() {
    HolderReport.Builder report =
        HolderReport.newBuilder()
            .setRunId(assignment.getRunId())
            .setHolder(assignment.getHolder())
            .setPhase(phase)
            .addStreams(totals.build())
            .setEndedNanos(isFinal() ? Math.max(0, elapsed) : 0);
    long ended = Math.max(0, elapsed) / SECOND + (isFinal() ? 1 : 0);
    for (long second = assignment.getAcknowledgedSeconds(); second < ended; second++) {
      Counters counters = seconds.getOrDefault(second, Counters.newBuilder()).build();
      report.addSeconds(HolderSecond.newBuilder().setSecond(second).setCounters(counters));
    }
    for (Grant grant : assignment.getGrantsList()) {
      Span span = spans.get(grant.getId());
      if (span != null && span.until != NEVER) {
        report.addReturned(
            ReturnedGrant.newBuilder().setId(grant.getId()).setUntilNanos(span.until));
      }
    }
    return report.build();
  }
}
