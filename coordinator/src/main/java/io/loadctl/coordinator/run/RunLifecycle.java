package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Dealer;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.report.Errors;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.input.Durations;
import java.util.List;
import java.util.OptionalLong;
import java.util.concurrent.TimeUnit;

/** Takes a run from preparing through running and draining to completed, stopped or failed. */
final class RunLifecycle {
  private static final long START_LEAD = TimeUnit.MILLISECONDS.toNanos(120);
  private static final long START_LEAD_PER_AGENT = TimeUnit.MICROSECONDS.toNanos(500);
  private static final long MAX_ROUND_TRIP = TimeUnit.SECONDS.toNanos(1);
  private static final long STOP_LEAD = TimeUnit.MILLISECONDS.toNanos(100);

  /** Long enough to fetch the largest file. */
  private static final long PREPARE_LIMIT = TimeUnit.MINUTES.toNanos(10);

  private static final long CLOSE_LIMIT = TimeUnit.MINUTES.toNanos(2);

  /** After a pause of the coordinator itself, the final reports of lost holders are at the door. */
  private static final long LAST_WORD = TimeUnit.SECONDS.toNanos(1);

  private final RunData data;
  private final RunRecord.Builder state;
  private final Participants participants;
  private final Quotas quotas;
  private final Observation observation;
  private final StandIns standIns;
  private OptionalLong waitForLostUntil = OptionalLong.empty();

  RunLifecycle(
      RunData data,
      Participants participants,
      Quotas quotas,
      Observation observation,
      StandIns standIns) {
    this.standIns = standIns;
    this.data = data;
    this.state = data.state;
    this.participants = participants;
    this.quotas = quotas;
    this.observation = observation;
  }

  void advance(long now) {
    if (state.hasStartNanos()) {
      run(now);
    } else {
      prepare(now);
    }
  }

  private void prepare(long now) {
    List<Participant> waiting = participants.where(Participant::isPreparing);
    if (!waiting.isEmpty() && now - state.getAskedNanos() > PREPARE_LIMIT) {
      List<String> names = waiting.stream().map(Participant::agent).toList();
      fail("not every agent was ready after 10 minutes (" + Errors.names(names) + ")", now);
    } else if (waiting.isEmpty() && !hasEnoughToStart()) {
      // Only now, so that the sentence names every agent with the same trouble.
      fail(participants.absences(), now);
    } else if (observe(now) && waiting.isEmpty()) {
      start(now);
    }
  }

  private boolean hasEnoughToStart() {
    int ready = participants.where(Participant::isAvailable).size();
    if (state.getSpec().getMinAgents() > 0) {
      return ready >= state.getSpec().getMinAgents();
    }
    return state.getSpec().getAllAgents()
        ? ready > 0
            && !participants.any(
                participant -> participant.phase() == HolderPhase.HOLDER_PHASE_FAILED)
        : ready == participants.all().size();
  }

  private void start(long now) {
    List<Participant> ready = participants.where(Participant::isAvailable);
    quotas.dealAfresh(ready);
    long oneWay = ready.stream().mapToLong(Participant::clockUncertaintyNanos).max().orElse(0);
    long lead =
        START_LEAD + ready.size() * START_LEAD_PER_AGENT + Math.min(2 * oneWay, MAX_ROUND_TRIP);
    state.setStartNanos(now + lead).setState(RunState.RUNNING.word());
    data.markChanged();
  }

  private void run(long now) {
    int needed = Math.max(1, state.getSpec().getMinAgents());
    if (!state.hasStopNanos() && hasFewerThan(needed)) {
      String left = needed == 1 ? "no agent remains" : "fewer than " + needed + " agents remain";
      fail(left + ": " + participants.absences(), now);
    }
    Plan plan = quotas.plan();
    long elapsed = data.elapsed(now);
    long end = plan.mayEndLate() ? Long.MAX_VALUE : plan.durationNanos();
    end = state.hasStopNanos() ? Math.min(end, state.getStopNanos()) : end;
    if (elapsed < end || plan.mayEndLate()) {
      quotas.rebalance(now);
    }
    if (elapsed >= Math.min(end, plan.durationNanos())
        || !participants.any(Participant::isAvailable)) {
      dismissIdle(Math.max(0, elapsed));
    }
    long drain = Durations.ofSeconds(state.getSpec().getDrainS()).toNanos();
    if (elapsed >= end
        && elapsed - end > 2 * plan.burstNanos() + drain + targetWaitNanos() + CLOSE_LIMIT) {
      abandonStuck(now);
    }
    boolean ended = !participants.any(participant -> !participant.hasEnded());
    if (RunState.of(state) == RunState.RUNNING && (ended || elapsed >= end)) {
      state.setState(RunState.DRAINING.word());
    }
    if (ended && waitForLostUntil.isEmpty()) {
      waitForLostUntil = OptionalLong.of(now + LAST_WORD);
    }
    if (observe(now) && isSendingOver(now)) {
      if (!state.hasStopNanos()) {
        standIns.shortfall().ifPresent(state::setFailure);
      }
      finish();
    }
  }

  private boolean hasFewerThan(int agents) {
    return agents == 1
        ? !participants.any(Participant::isPresent)
        : participants.agents(Participant::isPresent) < agents;
  }

  /** The longest that is set. The default is within {@link #CLOSE_LIMIT}. */
  private long targetWaitNanos() {
    double seconds =
        state.getSpec().getStreamsList().stream()
            .mapToDouble(stream -> stream.getWire().getTargetWaitS())
            .max()
            .orElse(0);
    return Durations.ofSeconds(seconds).toNanos();
  }

  /** Ends the run now, without its holders' last counts and without asking its observers. */
  void abort(String reason, long now) {
    try {
      fail(reason, now);
      participants.where(h -> !h.hasEnded()).forEach(participant -> quotas.lose(participant, now));
    } finally {
      state.setState(RunState.FAILED.word());
    }
  }

  /** Ends the holders that came too late for any of the plan. */
  private void dismissIdle(long elapsed) {
    for (Participant participant :
        participants.where(h -> !h.hasEnded() && h.hand.grants().isEmpty())) {
      data.markChangedIf(participant.stopAt(Math.max(elapsed, participant.hand.returnedUntil())));
    }
  }

  private void abandonStuck(long now) {
    for (Participant participant : participants.where(h -> !h.hasEnded())) {
      quotas.lose(participant, now);
      data.addEvent(now, "agent " + participant.agent() + " was given up: it never finished");
    }
  }

  /** Lost holders are waited for before the drain, as their last counts say what it waits for. */
  private boolean isSendingOver(long now) {
    boolean awaitsLost =
        now < waitForLostUntil.orElse(Long.MAX_VALUE) && participants.any(Participant::isLost);
    return !awaitsLost && !participants.any(participant -> !participant.hasEnded());
  }

  /** After the drain, messages that a lost holder reports as sent would wrongly count as lost. */
  boolean takesLostHoldersCounts() {
    return !observation.hasStoppedLooking();
  }

  void onWaits(int holder, List<TimedMessage> waits) {
    observation.onWaits(holder, waits);
  }

  /** Gives the observers their turn, and says whether they let the run go on to its next state. */
  private boolean observe(long now) {
    Observation.Step step = observation.step(progress(now));
    step.events().forEach(event -> data.addEvent(now, event));
    participants
        .all()
        .forEach(
            h ->
                data.markChangedIf(
                    h.wantMarkers(observation.markers(h.number), observation.wantsLateMarkers())));
    if (!step.failure().isEmpty()) {
      fail(step.failure(), now);
      return state.hasStartNanos();
    }
    return step.proceed();
  }

  Observation.Progress progress(long now) {
    Stage stage;
    if (state.hasStartNanos()) {
      stage = isSendingOver(now) ? Stage.DRAINING : Stage.RUNNING;
    } else {
      stage = participants.any(Participant::isPreparing) ? Stage.CONNECTING : Stage.READY;
    }
    return new Observation.Progress(
        stage,
        now,
        state.hasStartNanos() ? OptionalLong.of(state.getStartNanos()) : OptionalLong.empty(),
        !state.getStopped().isEmpty() || !state.getFailure().isEmpty(),
        participants.all().stream().map(Participant::asHolder).toList());
  }

  void stop(String reason, long now) {
    if (state.getStopped().isEmpty() && state.getFailure().isEmpty()) {
      state.setStopped(reason);
      halt(reason, now);
    }
  }

  void fail(String reason, long now) {
    if (state.getFailure().isEmpty()) {
      state.setFailure(reason);
      halt(reason, now);
    }
  }

  private void halt(String reason, long now) {
    data.addEvent(now, reason);
    data.markChanged();
    if (!state.hasStartNanos()) {
      finish();
    } else if (!state.hasStopNanos()) {
      state.setStopNanos(Math.max(0, data.elapsed(now) + STOP_LEAD));
    }
  }

  /**
   * Ends a run that had no coordinator until all its leases had ended. The agents get one lease of
   * time to come back with their last counts.
   */
  void interrupt(long leasesEnd, long now) {
    for (Participant participant : participants.where(h -> !h.hasEnded())) {
      quotas.lose(participant, leasesEnd);
    }
    fail(
        "the run was interrupted: "
            + (state.getOutdated()
                ? "its coordinator died after the disk had refused its record, so the figures are lower bounds"
                : "no coordinator was there to renew the agents' leases"),
        Math.min(now, leasesEnd + Dealer.LEAD_NANOS));
    waitForLostUntil = OptionalLong.of(now + state.getLeaseNanos());
  }

  private void finish() {
    if (!state.getFailure().isEmpty()) {
      state.setState(RunState.FAILED.word());
    } else {
      state.setState((state.getStopped().isEmpty() ? RunState.COMPLETED : RunState.STOPPED).word());
    }
  }
}
