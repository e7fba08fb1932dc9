package io.loadctl.coordinator.run;

import io.loadctl.coordinator.report.Timeline;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import java.util.List;
import java.util.Optional;

/** Follows a run's holders as they join, report, leave and fall silent. */
record HeartbeatHandler(
    RunData data,
    Participants participants,
    Quotas quotas,
    Timeline timeline,
    StandIns standIns,
    RunLifecycle lifecycle) {

  void admit(Run.Member agent, long now) {
    participants.add(data.newHolder(agent, now).build());
  }

  /** Takes an agent's heartbeat, and says whether the run should look at its state soon. */
  boolean onHeartbeat(String incarnation, Heartbeat beat, long now) {
    boolean changed = false;
    for (Participant participant : List.copyOf(participants.of(incarnation))) {
      // A heartbeat that comes after the lease's end must not revive it.
      changed |= expireIfSilent(participant, now);
      if (participant.isLost() && !lifecycle.takesLostHoldersCounts()) {
        continue;
      }
      Optional<HolderReport> report = reportOf(participant, beat);
      // An agent that has forgotten a holder sends nothing for it, so its lease may run out.
      if ((report.isPresent() || !participant.hasReported())
          && participant.onHeartbeat(beat, now)) {
        changed |= beat.getLeaving() && leave(participant, now);
        changed |= report.isPresent() && applyReport(participant, report.get(), now);
      }
    }
    return changed;
  }

  private Optional<HolderReport> reportOf(Participant participant, Heartbeat beat) {
    return beat.getHoldersList().stream()
        .filter(r -> r.getHolder() == participant.number && r.getRunId().equals(data.state.getId()))
        .findFirst();
  }

  private boolean leave(Participant participant, long now) {
    if (participant.isLeaving() || participant.hasEnded()) {
      return false;
    }
    participant.leave();
    data.addEvent(now, "agent " + participant.agent() + " is leaving" + describeItsShare());
    if (!data.state.hasStartNanos()) {
      data.markChangedIf(participant.stopAt(0));
    }
    quotas.requestRebalance();
    return true;
  }

  private boolean applyReport(Participant participant, HolderReport report, long now) {
    HolderPhase before = participant.phase();
    boolean wasPreparing = participant.isPreparing();
    boolean wasLost = participant.isLost();
    participant.applyReport(report, timeline);
    if (report.getWaitsCount() > 0) {
      lifecycle.onWaits(participant.number, report.getWaitsList());
    }
    if (report.getSenders().getDeltasCount() > 0) {
      participants.boundStamps();
    }
    if (participant.isFinal() && report.getFailsRun()) {
      lifecycle.fail("agent " + participant.agent() + " " + Participants.cause(participant), now);
    }
    if (wasLost) {
      if (participant.isFinal()) {
        data.addEvent(
            now, "agent " + participant.agent() + " is back, and its last counts are known");
        standIns.handOver(participant, report.getRemaindersList(), now);
      }
      return participant.isFinal();
    }
    quotas.takeBack(participant, report.getReturnedList());
    if (wasPreparing && participant.isAvailable() && data.state.hasStartNanos()) {
      if (!participant.standsIn()) {
        data.addEvent(now, "agent " + participant.agent() + " joined");
      }
      quotas.requestRebalance();
    } else if (participant.isFinal() && !participant.isPresent()) {
      if (!participant.isLeaving() && !report.getFailsRun()) {
        data.addEvent(
            now,
            "agent "
                + participant.agent()
                + " "
                + Participants.cause(participant)
                + describeItsShare());
      }
      standIns.handOver(participant, report.getRemaindersList(), now);
      quotas.release(participant, now);
      data.markChanged();
    }
    return participant.phase() != before || report.getReturnedCount() > 0;
  }

  /** Gives up on the holder if its lease has ended, and returns true if it did so. */
  boolean expireIfSilent(Participant participant, long now) {
    long leaseEnd = participant.lastContactNanos() + data.state.getLeaseNanos();
    if (participant.hasEnded() || now < leaseEnd) {
      return false;
    }
    quotas.lose(participant, leaseEnd);
    data.addEvent(
        now, "agent " + participant.agent() + " was lost: its lease ended" + describeItsShare());
    return true;
  }

  private String describeItsShare() {
    boolean dealt =
        RunState.of(data.state) == RunState.RUNNING
            && !data.state.hasStopNanos()
            && quotas.plan().canMoveCards()
            && participants.any(Participant::isAvailable);
    return dealt ? "; its share goes to the others" : "";
  }
}
