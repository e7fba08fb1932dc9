package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Hand;
import io.loadctl.coordinator.report.Timeline;
import io.loadctl.coordinator.report.Track;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.LossRecord;
import io.loadctl.traffic.ledger.Ledger;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** One agent's tenure in one run, as far as the coordinator has heard. */
final class Participant {
  final int number;
  final Hand hand;
  final ReportedStamps stamps;
  private final HolderRecord.Builder state;
  private final Track track;
  private @Nullable SentStamps sentStamps;

  Participant(int number, HolderRecord record) {
    this.number = number;
    this.state = record.toBuilder();
    this.hand = new Hand(number, record.getHand());
    this.track = new Track(record);
    this.stamps = new ReportedStamps(number);
  }

  HolderRecord save() {
    track.saveTo(state);
    return state.setHand(hand.save()).setNextDelta(stamps.nextDelta()).build();
  }

  String agent() {
    return state.getAgent();
  }

  String incarnation() {
    return state.getIncarnation();
  }

  double weight() {
    return state.getWeight();
  }

  HolderPhase phase() {
    return state.getReport().getPhase();
  }

  String error() {
    return state.getReport().getError();
  }

  long lastContactNanos() {
    return state.getHeardNanos();
  }

  long clockUncertaintyNanos() {
    return state.getClockUncertaintyNanos();
  }

  boolean hasReported() {
    return state.hasReport();
  }

  boolean isFinal() {
    return isFinal(phase());
  }

  static boolean isFinal(HolderPhase phase) {
    return phase == HolderPhase.HOLDER_PHASE_FINISHED
        || phase == HolderPhase.HOLDER_PHASE_EXPIRED
        || phase == HolderPhase.HOLDER_PHASE_FAILED;
  }

  /** Its lease ended without a final report. */
  boolean isLost() {
    return state.hasLoss();
  }

  /** It still has its lease, but no heartbeat of it has come after this instant. */
  boolean isSilentSince(long nanos) {
    return !hasEnded() && state.getSilentSinceNanos() <= nanos;
  }

  /** The run need not wait for it. */
  boolean hasEnded() {
    return isFinal() || isLost();
  }

  boolean isLeaving() {
    return state.getLeaving();
  }

  /** It can take cards. */
  boolean isAvailable() {
    return !isLost()
        && !isLeaving()
        && (phase() == HolderPhase.HOLDER_PHASE_READY
            || phase() == HolderPhase.HOLDER_PHASE_SENDING);
  }

  /** It counts toward the run's least number of agents. */
  boolean isPresent() {
    return isAvailable() || (phase() == HolderPhase.HOLDER_PHASE_FINISHED && !isLeaving());
  }

  boolean isPreparing() {
    return !hasEnded() && !isLeaving() && !isAvailable();
  }

  /** Notes a heartbeat, unless it is a repeat or has been overtaken. */
  boolean onHeartbeat(Heartbeat beat, long now) {
    if (isFinal()
        || (state.hasHeartbeatNanos() && beat.getSentAtNanos() - state.getHeartbeatNanos() <= 0)) {
      return false;
    }
    state
        .setHeartbeatNanos(beat.getSentAtNanos())
        .setSilentSinceNanos(now)
        .setClockOffsetNanos(beat.getClockOffsetNanos())
        .setClockUncertaintyNanos(Math.max(0, beat.getClockUncertaintyNanos()));
    renew(now);
    return true;
  }

  void renew(long now) {
    if (!isLost()) {
      state.setHeardNanos(Math.max(now, state.getHeardNanos()));
    }
  }

  /** A final report is the truth, also from a holder that was given up for lost. */
  void applyReport(HolderReport report, Timeline timeline) {
    track.take(report.getSecondsList(), timeline);
    HolderReport.Builder kept =
        report.toBuilder().clearSeconds().clearReturned().clearRemainders().clearWaits();
    if (report.hasSenders()) {
      kept.setSenders(stamps.take(report.getSenders(), state.getReport().getSenders(), agent()));
    }
    state.setReport(kept);
    sentStamps = null;
    if (isFinal()) {
      state.clearLoss();
    }
  }

  /** Its latest report, without the parts that are taken only once. */
  HolderReport report() {
    return state.getReport();
  }

  void leave() {
    state.setLeaving(true);
  }

  /** Returns false if it has a stop already. */
  boolean stopAt(long elapsed) {
    if (state.hasStopNanos()) {
      return false;
    }
    state.setStopNanos(elapsed);
    return true;
  }

  void lose(LossRecord loss) {
    state.setLoss(loss);
    // Its lease has stopped it, unless its clock runs slow.
    stopAt(loss.getUntilNanos());
  }

  /** Returns true if that is a new request. A new leader numbers its own from 1 again. */
  boolean wantMarkers(int request, boolean late) {
    if (request == 0 || request == state.getMarkers()) {
      return false;
    }
    state.setMarkers(request).setLateMarkers(late);
    return true;
  }

  /** Notes what its grants were worth, as they are about to be taken from it. */
  void dealt(List<Long> byStream) {
    state.clearDealt().addAllDealt(byStream);
  }

  boolean standsIn() {
    return state.getStandsIn();
  }

  Run.Member asMember() {
    return new Run.Member(agent(), incarnation(), weight());
  }

  /** As it has reported it. */
  Ledger ledger(int stream) {
    return sentStamps().ledger(stream);
  }

  SentStamps sentStamps() {
    if (sentStamps == null) {
      sentStamps = stamps.at(state.getReport());
    }
    return sentStamps;
  }

  Observation.Holder asHolder() {
    return new Observation.Holder(
        number,
        agent(),
        hasEnded(),
        isLost(),
        report().getMarkers(),
        clockUncertaintyNanos(),
        sentStamps());
  }
}
