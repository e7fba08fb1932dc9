package io.loadctl.coordinator.run;

import com.google.protobuf.ByteString;
import io.loadctl.coordinator.quota.Dealer;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.report.Reports;
import io.loadctl.coordinator.report.Timeline;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderDelta;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.util.List;
import java.util.function.ToDoubleFunction;

/**
 * One run's state machine, for one thread. Heartbeats, requests and the fleet's time go in; a
 * record comes out, from which {@link Assignments} and the next leader both follow.
 */
public final class Run {
  public static final int RECORD_FORMAT = 1;

  /** Records are saved at least this often, so leases outlast the newest by no more. */
  public static final long SAVE_NANOS = 1_000_000_000;

  private static final int SILENT_AFTER_HEARTBEATS = 3;
  private static final long LEAST_HEARTBEAT_NANOS = 1_000_000_000;

  private final RunData data;
  private final Participants participants = new Participants();
  private final Timeline timeline;
  private final Quotas quotas;
  private final HeartbeatHandler heartbeats;
  private final Observation observation;
  private final RunLifecycle lifecycle;

  /** An agent's process. */
  public record Member(String name, String incarnation, double weight) {}

  /**
   * What a run needs from outside.
   *
   * @param spareRate by incarnation, the messages a second that other runs leave of an agent's
   *     limit
   */
  public record RunContext(Observation observation, ToDoubleFunction<String> spareRate) {}

  private Run(RunRecord record, RunContext context) {
    this.data = new RunData(record);
    record.getHoldersList().forEach(participants::add);
    this.timeline = new Timeline(record.getTimelineList());
    this.quotas = new Quotas(data, participants, context.spareRate());
    StandIns standIns = new StandIns(data, participants, quotas);
    this.observation = context.observation();
    this.lifecycle = new RunLifecycle(data, participants, quotas, observation, standIns);
    this.heartbeats =
        new HeartbeatHandler(data, participants, quotas, timeline, standIns, lifecycle);
  }

  /** Begins to prepare the run that {@code request} names: its id, spec, origin and lease. */
  public static Run begin(RunRecord request, List<Member> agents, RunContext context, long now) {
    RunRecord record =
        request.toBuilder()
            .setFormatVersion(RECORD_FORMAT)
            .setAskedNanos(now)
            .setState(RunState.PREPARING.word())
            .setDealer(Dealer.forAgents(agents.size()))
            .build();
    Run run = new Run(record, context);
    agents.forEach(agent -> run.heartbeats.admit(agent, now));
    // Dealt already, so that other runs see how much of each agent's limit is taken.
    run.quotas.dealAfresh(run.participants.all());
    return run;
  }

  /** Carries on from another leader's record. Any lease may have been renewed until just now. */
  public static Run takeOver(
      RunRecord record, List<DeltaRecord> deltas, RunContext context, long now) {
    Run run = new Run(record, context);
    run.participants.restoreStamps(record, deltas);
    long leasesEnd = record.getSavedNanos() + SAVE_NANOS + record.getLeaseNanos();
    if ((now > leasesEnd || record.getOutdated())
        && !run.isOver()
        && run.participants.any(participant -> !participant.hasEnded())) {
      run.lifecycle.interrupt(Math.min(leasesEnd, now), now);
    } else {
      run.participants
          .where(participant -> !participant.hasEnded())
          .forEach(participant -> participant.renew(now));
      run.data.addEvent(now, "another coordinator took over");
    }
    return run;
  }

  /** Takes an agent's heartbeat, and says whether {@link #tick} should come soon. */
  public boolean hear(String incarnation, Heartbeat beat, long now) {
    return !isOver() && heartbeats.onHeartbeat(incarnation, beat, now);
  }

  /** Lets time pass. */
  public void tick(long now) {
    if (!isOver()) {
      participants.all().forEach(participant -> heartbeats.expireIfSilent(participant, now));
      lifecycle.advance(now);
    }
  }

  /** Whether an agent that matches the run's labels could still take a share. */
  public boolean wants(String incarnation) {
    return spec().getAllAgents()
        && (RunState.of(state()) == RunState.PREPARING || RunState.of(state()) == RunState.RUNNING)
        && !data.state.hasStopNanos()
        && (plan().canMoveCards() || !plan().isAnyShared())
        && participants.hasRoomFor(incarnation);
  }

  public void join(Member agent, long now) {
    heartbeats.admit(agent, now);
  }

  /** Stops the run for a reason such as "stopped by ada". */
  public void stop(String reason, long now) {
    if (!isOver()) {
      lifecycle.stop(reason, now);
    }
  }

  public void fail(String reason, long now) {
    if (!isOver()) {
      lifecycle.fail(reason, now);
    }
  }

  /** Fails it and ends it now, for a fault of the coordinator that does not go away. */
  public void abort(String reason, long now) {
    if (!isOver()) {
      lifecycle.abort(reason, now);
    }
  }

  /** Whether part of the plan is still ahead, and nobody has stopped it. */
  public boolean isAdjustable(long now) {
    return !isOver()
        && !data.state.hasStopNanos()
        && RunState.of(state()) != RunState.DRAINING
        && data.elapsed(now) + Dealer.LEAD_NANOS < plan().durationNanos();
  }

  public void adjust(String rate, long now) {
    long from = data.state.hasStartNanos() ? data.elapsed(now) + Dealer.LEAD_NANOS : 0;
    quotas.change(RateChange.newBuilder().setFromNanos(Math.max(0, from)).setRate(rate).build());
    data.addEvent(now + Dealer.LEAD_NANOS, "the rate was adjusted to " + rate);
  }

  /** Whether agents have something to hear that no record has yet. */
  public boolean hasDecided() {
    return data.hasChanged();
  }

  /** The record to keep safe. Only once it is may agents be told what it says. */
  public RunRecord save(long now) {
    data.saved();
    ByteString observed = observation.save();
    return record(now).setObservation(observed).build();
  }

  /** What must be safe before a record that is saved now, and is not yet. */
  public DeltaRecord unsavedDeltas() {
    DeltaRecord.Builder record =
        DeltaRecord.newBuilder().setFormatVersion(RECORD_FORMAT).setRunId(id());
    participants.all().forEach(participant -> record.addAllDeltas(participant.stamps.unsaved()));
    return record.build();
  }

  public void saved(DeltaRecord deltas) {
    for (HolderDelta saved : deltas.getDeltasList()) {
      participants.all().get(saved.getHolder()).stamps.savedBelow(saved.getDelta().getNumber() + 1);
    }
  }

  /** The report as it stands, without thresholds and routes. */
  public RunReport.Builder report(long now) {
    RunRecord.Builder current = record(now);
    for (Participant silent : participants.where(participant -> isSilent(participant, now))) {
      current.getHoldersBuilder(silent.number).setLoss(quotas.provisionalLoss(silent, now));
    }
    RunRecord record = current.build();
    RunReport.Builder report = Reports.of(record, plan(), isOver());
    RequestFigures.addTo(report, record);
    LedgerBounds.addTo(report, record, plan());
    if (isOver()) {
      report.addAllLedgerMismatches(
          LedgerCheck.mismatches(
              record, plan(), participants.all().stream().map(Participant::sentStamps).toList()));
    }
    if (isOver() && record.hasStartNanos() && spec().getVerifyCount() > 0) {
      report.setStampLedger(StampLedgers.pack(record.getStartNanos(), participants.all()));
    }
    observation.describe(report, lifecycle.progress(now), isOver());
    return report;
  }

  /** A failed report without figures, for a run whose own cannot be written. */
  public RunReport bareReport(String reason) {
    return Reports.of(
            RunRecord.newBuilder()
                .setId(id())
                .setSpec(spec())
                .setAskedNanos(data.state.getAskedNanos())
                .setStartedBy(data.state.getStartedBy())
                .setSchedule(data.state.getSchedule())
                .setState(RunState.FAILED.word())
                .setFailure(reason)
                .build(),
            plan(),
            true)
        .clearTotals()
        .clearStreams()
        .build();
  }

  private RunRecord.Builder record(long now) {
    RunRecord.Builder record = data.state.clone().setSavedNanos(now).setDealer(quotas.save());
    participants.all().forEach(participant -> record.addHolders(participant.save()));
    return record.clearTimeline().addAllTimeline(timeline.save());
  }

  public String id() {
    return data.state.getId();
  }

  public RunSpec spec() {
    return data.state.getSpec();
  }

  public long leaseNanos() {
    return data.state.getLeaseNanos();
  }

  public Plan plan() {
    return quotas.plan();
  }

  public String state() {
    return data.state.getState();
  }

  public boolean isOver() {
    return RunState.of(state()).isOver();
  }

  /** The agents that have a part in the run now. */
  public List<Member> members() {
    return participants.where(participant -> !participant.hasEnded()).stream()
        .map(Participant::asMember)
        .distinct()
        .toList();
  }

  public boolean has(String incarnation) {
    return !isOver()
        && participants.of(incarnation).stream().anyMatch(participant -> !participant.hasEnded());
  }

  /** Whether this agent has a part in the run, and its heartbeats have stopped coming. */
  public boolean isSilent(String incarnation, long now) {
    return participants.of(incarnation).stream().anyMatch(each -> isSilent(each, now));
  }

  private boolean isSilent(Participant participant, long now) {
    long heartbeat = Math.max(LEAST_HEARTBEAT_NANOS, data.state.getHeartbeatNanos());
    return !isOver() && participant.isSilentSince(now - SILENT_AFTER_HEARTBEATS * heartbeat);
  }

  /** The highest rate that the run may still ask of this agent. */
  public double rateOf(String incarnation) {
    return isOver() ? 0 : participants.of(incarnation).stream().mapToDouble(quotas::rateOf).sum();
  }

  /** The highest rate that the run may still ask of the fleet. */
  public double rate() {
    int agents = members().size();
    return isOver() || agents == 0 ? 0 : plan().rateOn(agents);
  }
}
