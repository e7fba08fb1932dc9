package io.loadctl.coordinator.report;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StreamRow;
import io.loadctl.proto.v1.Totals;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.syslog.Priority;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Writes the report of a run as its record stands, but for delivery, thresholds and routes. */
public final class Reports {
  /** Stands in a stream's priorities for the texts that have none. */
  public static final String NO_PRIORITY = "none";

  /** Sending that ends later than this was held back: it is more than the usual bucket allows. */
  static final long LATE_NANOS = 1_250_000_000;

  /** The last write always takes a moment, which does not change the rate. */
  private static final long GRACE_NANOS = 250_000_000;

  private final RunRecord run;
  private final Plan plan;
  private final boolean over;
  private final RunReport.Builder report = RunReport.newBuilder();

  private Reports(RunRecord run, Plan plan, boolean over) {
    this.run = run;
    this.plan = plan;
    this.over = over;
  }

  /** A snapshot at the record's instant or, once the run is {@code over}, the balanced account. */
  public static RunReport.Builder of(RunRecord run, Plan plan, boolean over) {
    return new Reports(run, plan, over).write();
  }

  private RunReport.Builder write() {
    long duration = durationNanos();
    writeHeading(duration);
    List<Totals> holders = writeAgents();
    long sending = sendingNanos(duration);
    if (sending > duration) {
      report.setSendingS(seconds(sending));
    }
    long unassigned = writeStreams(sending);
    if (unassigned > 0) {
      report.addAgents(
          row(Totals.newBuilder().setPlanned(unassigned).setSkipped(unassigned).build())
              .setName("(nobody)")
              .setState("unassigned")
              .setLimitedBy("none"));
    }
    writePriorities();
    MalformedRows.write(run, report);
    run.getHoldersList().stream()
        .filter(holder -> holder.getReport().hasClosingNanos())
        .mapToLong(holder -> holder.getReport().getClosingNanos())
        .max()
        .ifPresent(nanos -> report.setClosingS(seconds(nanos)));
    report.addAllErrors(Errors.rows(run.getHoldersList())).setTimelineStepS(1).setAgentStepS(1);
    if (run.hasStartNanos() && over) {
      new TimelineBuilder(run, plan).writeAll(report, holders, unassigned, duration);
    } else if (run.hasStartNanos()) {
      new TimelineBuilder(run, plan).writeSoFar(report, holders, elapsedNanos());
    }
    return report;
  }

  private void writeHeading(long duration) {
    long start = run.hasStartNanos() ? run.getStartNanos() : run.getAskedNanos();
    report
        .setFormatVersion(Versions.REPORT_FORMAT)
        .setId(run.getId())
        .setName(run.getSpec().getName())
        .setState(run.getState())
        .setSpec(run.getSpec())
        .setStartedAt(Instant.EPOCH.plusNanos(start).truncatedTo(ChronoUnit.MILLIS).toString())
        .setStartedBy(run.getStartedBy())
        .setSchedule(run.getSchedule())
        .setDurationS(seconds(duration))
        .setVerdict(run.getFailure().isEmpty() ? run.getStopped() : run.getFailure())
        .addAllEvents(run.getEventsList());
    if (plan.durationNanos() != Profile.ENDLESS) {
      report.setPlannedDurationS(seconds(plan.durationNanos()));
    }
  }

  private List<Totals> writeAgents() {
    List<Totals> holders = new ArrayList<>();
    LagHistogram lag = new LagHistogram();
    HeldBackTime limit = HeldBackTime.NONE;
    boolean paced = plan.isPaced();
    for (HolderRecord holder : run.getHoldersList()) {
      Totals totals =
          LedgerRows.sum(
              IntStream.range(0, plan.streams()).mapToObj(s -> LedgerRows.of(holder, s)).toList());
      HeldBackTime own =
          HeldBackTime.of(
              holder.getReport(),
              MalformedRows.withoutFailures(totals, holder.getReport()),
              !paced || isLate(endNanos(holder)) || overran(holder));
      AgentRow.Builder row =
          row(totals)
              .setName(holder.getAgent())
              .setState(state(holder))
              .setLimitedBy(own.word())
              .setClockOffsetMs(Math.round(holder.getClockOffsetNanos() / 1e3) / 1e3)
              .setClockUncertaintyMs(Math.round(holder.getClockUncertaintyNanos() / 1e3) / 1e3);
      lag.add(holder.getReport().getLagMicros()).ifPresent(row::setLagMs);
      report.addAgents(row);
      holders.add(totals);
      limit = limit.plus(own);
    }
    lag.merged().ifPresent(report::setLagMs);
    report.setLimitedBy(limit.word());
    return holders;
  }

  /** Returns how much of the plan nobody held. */
  private long writeStreams(long duration) {
    List<Totals> streams = new ArrayList<>();
    long unassigned = 0;
    for (int index = 0; index < plan.streams(); index++) {
      int stream = index;
      Totals held =
          LedgerRows.sum(run.getHoldersList().stream().map(h -> LedgerRows.of(h, stream)).toList());
      long missed = over ? LedgerRows.unassigned(run, plan, stream, held.getPlanned()) : 0;
      Totals totals =
          held.toBuilder()
              .setPlanned(held.getPlanned() + missed)
              .setSkipped(held.getSkipped() + missed)
              .build();
      report.addStreams(
          StreamRow.newBuilder()
              .setName(run.getSpec().getStreams(stream).getName())
              .putAllPriorities(priorities(stream))
              .setTotals(withRate(totals, duration)));
      streams.add(totals);
      unassigned += missed;
    }
    report.setTotals(withRate(LedgerRows.sum(streams), duration));
    return unassigned;
  }

  private void writePriorities() {
    Map<Integer, Long> counts = new TreeMap<>();
    for (HolderRecord holder : run.getHoldersList()) {
      holder.getReport().getPrioritiesMap().forEach((pri, n) -> counts.merge(pri, n, Long::sum));
    }
    counts.forEach((pri, count) -> report.putPriorities(Priority.of(pri).toString(), count));
  }

  /** Empty if a holder cannot tell. */
  private Map<String, Long> priorities(int stream) {
    Map<String, Long> counts = new TreeMap<>();
    for (HolderRecord holder : run.getHoldersList()) {
      HolderReport reported = holder.getReport();
      long rest = stream < reported.getStreamsCount() ? reported.getStreams(stream).getSent() : 0;
      rest -= MalformedRows.sent(reported, stream);
      boolean byStream = stream < reported.getStreamPrioritiesCount();
      if (rest == 0) {
        continue;
      }
      if (byStream
          ? reported.getStreamPriorities(stream).getUnattributed() > 0
          : plan.streams() > 1) {
        return Map.of();
      }
      Map<Integer, Long> sent =
          byStream
              ? reported.getStreamPriorities(stream).getSentMap()
              : reported.getPrioritiesMap();
      for (Map.Entry<Integer, Long> count : sent.entrySet()) {
        counts.merge(Priority.of(count.getKey()).toString(), count.getValue(), Long::sum);
        rest -= count.getValue();
      }
      if (rest > 0) {
        counts.merge(NO_PRIORITY, rest, Long::sum);
      }
    }
    return counts;
  }

  /** The time that rates are over: the run's, or more if a deep bucket was emptied after it. */
  private long sendingNanos(long duration) {
    long settled = run.getHoldersList().stream().mapToLong(this::endNanos).max().orElse(0);
    long end = Math.min(settled, new Timeline(run.getTimelineList()).sentUntilNanos());
    return end - GRACE_NANOS > duration ? end : duration;
  }

  private boolean overran(HolderRecord holder) {
    return !holder.hasLoss() && endNanos(holder) - LATE_NANOS > planEndNanos(run, plan);
  }

  /** The plan's length, unless the run ended with its last message, or has not ended. */
  private long durationNanos() {
    long planEnd = planEndNanos(run, plan);
    long last = run.getHoldersList().stream().mapToLong(this::endNanos).max().orElse(0);
    long end = planEnd == Profile.ENDLESS || isLate(last) ? last : planEnd;
    boolean countedOut = !plan.isPaced() && last > 0 && last < end;
    return run.hasStartNanos() ? Math.min(countedOut ? last : end, over ? end : elapsedNanos()) : 0;
  }

  /** A count may take as much longer as a bucket's depth gives any other run. */
  private boolean isLate(long endNanos) {
    return plan.mayEndLate() && endNanos - plan.burstNanos() > plan.durationNanos();
  }

  private long endNanos(HolderRecord holder) {
    if (holder.hasLoss() && !holder.getLoss().getProvisional()) {
      return Math.max(0, holder.getHeardNanos() - run.getStartNanos());
    }
    return isSending(holder) ? elapsedNanos() : holder.getReport().getEndedNanos();
  }

  private long elapsedNanos() {
    return run.hasStartNanos() ? Math.max(0, run.getSavedNanos() - run.getStartNanos()) : 0;
  }

  static long planEndNanos(RunRecord run, Plan plan) {
    return Math.min(plan.durationNanos(), run.hasStopNanos() ? run.getStopNanos() : Long.MAX_VALUE);
  }

  static boolean isSending(HolderRecord holder) {
    HolderPhase phase = holder.getReport().getPhase();
    return phase == HolderPhase.HOLDER_PHASE_READY || phase == HolderPhase.HOLDER_PHASE_SENDING;
  }

  private String state(HolderRecord holder) {
    if (holder.hasLoss()) {
      return holder.getLoss().getProvisional() ? "silent" : "lost";
    }
    return switch (holder.getReport().getPhase()) {
      case HOLDER_PHASE_FAILED -> "failed";
      case HOLDER_PHASE_EXPIRED -> "lost";
      case HOLDER_PHASE_FINISHED -> holder.getLeaving() ? "left" : "finished";
      case HOLDER_PHASE_SENDING -> "sending";
      case HOLDER_PHASE_READY -> over ? "finished" : "ready";
      default -> over ? "finished" : "preparing";
    };
  }

  private static AgentRow.Builder row(Totals totals) {
    return AgentRow.newBuilder()
        .setPlanned(totals.getPlanned())
        .setSent(totals.getSent())
        .setFailed(totals.getFailed())
        .setSkipped(totals.getSkipped())
        .setUnknown(totals.getUnknown())
        .setBytes(totals.getBytes());
  }

  private static Totals withRate(Totals totals, long durationNanos) {
    return totals.toBuilder()
        .setRate(durationNanos == 0 ? 0 : totals.getSent() / seconds(durationNanos))
        .build();
  }

  /** To the microsecond, since a count's end is found to within a nanosecond or two. */
  private static double seconds(long nanos) {
    return nanos < 1000 ? nanos / 1e9 : Math.round(nanos / 1e3) / 1e6;
  }
}
