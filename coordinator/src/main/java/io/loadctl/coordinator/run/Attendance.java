package io.loadctl.coordinator.run;

import io.loadctl.coordinator.report.Timeline;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import java.util.Optional;

/** Follows a run's holders as they join, report, leave and fall silent. */
final class Attendance {
  private static final long SECOND = 1_000_000_000;

  private final Journal journal;
  private final Roster roster;
  private final Quotas quotas;
  private final Timeline timeline;

  Attendance(Journal journal, Roster roster, Quotas quotas, Timeline timeline) {
    this.journal = journal;
    this.roster = roster;
    this.quotas = quotas;
    this.timeline = timeline;
  }

  void admit(Run.Member agent, long now) {
    roster.add(
        HolderRecord.newBuilder()
            .setAgent(agent.name())
            .setIncarnation(agent.incarnation())
            .setWeight(agent.weight())
            .setHeardNanos(now)
            .setNextSecond(Math.max(0, journal.elapsed(now)) / SECOND)
            .build());
    journal.decide();
  }

  /** Takes an agent's heartbeat, and says whether the run should look at its state soon. */
  boolean hear(String incarnation, Heartbeat beat, long now) {
    boolean news = false;
    for (Holder holder : roster.of(incarnation)) {
      // A heartbeat that comes after the lease's end must not revive it.
      news |= lapse(holder, now);
      Optional<HolderReport> report = reportOf(holder, beat);
      // An agent that has forgotten a holder sends nothing for it, so its lease may run out.
      if ((report.isPresent() || !holder.hasReported()) && holder.hear(beat, now)) {
        news |= beat.getLeaving() && leave(holder, now);
        news |= report.isPresent() && take(holder, report.get(), now);
      }
    }
    return news;
  }

  private Optional<HolderReport> reportOf(Holder holder, Heartbeat beat) {
    return beat.getHoldersList().stream()
        .filter(r -> r.getHolder() == holder.number && r.getRunId().equals(journal.state.getId()))
        .findFirst();
  }

  private boolean leave(Holder holder, long now) {
    if (holder.isLeaving() || holder.hasEnded()) {
      return false;
    }
    holder.leave();
    journal.note(now, "agent " + holder.agent() + " is leaving" + fateOfItsShare());
    if (!journal.state.hasStartNanos()) {
      journal.decideIf(holder.stopAt(0));
    }
    quotas.unsettle();
    return true;
  }

  private boolean take(Holder holder, HolderReport report, long now) {
    HolderPhase before = holder.phase();
    boolean wasPreparing = holder.isPreparing();
    boolean wasLost = holder.isLost();
    holder.take(report, timeline);
    if (wasLost) {
      if (holder.isFinal()) {
        journal.note(now, "agent " + holder.agent() + " is back, and its last counts are known");
      }
      return holder.isFinal();
    }
    quotas.takeBack(holder, report.getReturnedList());
    if (wasPreparing && holder.isAvailable() && journal.state.hasStartNanos()) {
      journal.note(now, "agent " + holder.agent() + " joined");
      quotas.unsettle();
    } else if (holder.isFinal() && !holder.isPresent()) {
      if (!holder.isLeaving()) {
        journal.note(
            now, "agent " + holder.agent() + " " + Roster.cause(holder) + fateOfItsShare());
      }
      quotas.release(holder, now);
      journal.decide();
    }
    return holder.phase() != before || report.getReturnedCount() > 0;
  }

  /** Gives up on the holder if its lease has ended, and says whether that is news. */
  boolean lapse(Holder holder, long now) {
    long leaseEnd = holder.heardNanos() + journal.state.getLeaseNanos();
    if (holder.hasEnded() || now < leaseEnd) {
      return false;
    }
    quotas.lose(holder, leaseEnd);
    journal.note(now, "agent " + holder.agent() + " was lost: its lease ended" + fateOfItsShare());
    return true;
  }

  private String fateOfItsShare() {
    boolean dealt =
        journal.state.getState().equals("running")
            && !journal.state.hasStopNanos()
            && quotas.plan().canMoveCards()
            && roster.any(Holder::isAvailable);
    return dealt ? "; its share goes to the others" : "";
  }
}
