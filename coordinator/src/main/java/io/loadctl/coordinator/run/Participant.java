package io.loadctl.coordinator.run;

import io.loadctl.coordinator.quota.Hand;
import io.loadctl.coordinator.report.Timeline;
import io.loadctl.coordinator.report.Track;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderRecord;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.LossRecord;

/** One agent's tenure in one run, as far as the coordinator has heard. */
final class Participant {
  final int number;
  final Hand hand;
  private final HolderRecord.Builder state;
  private final Track track;

  Participant(int number, HolderRecord record) {
    this.number = number;
    this.state = record.toBuilder();
    this.hand = new Hand(number, record.getHand());
    this.track = new Track(record);
  }

  HolderRecord save() {
    track.saveTo(state);
    return state.setHand(hand.save()).build();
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

  long heardNanos() {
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
    state.setReport(report.toBuilder().clearSeconds().clearReturned());
    if (isFinal()) {
      state.clearLoss();
    }
  }

  void leave() {
    state.setLeaving(true);
  }

  /** Says whether that is news. */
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

  /** Says whether that is news. */
  boolean wantMarkers(int markers) {
    boolean more = markers > state.getMarkers();
    state.setMarkers(Math.max(markers, state.getMarkers()));
    return more;
  }

  Observation.Sender asSender() {
    HolderReport report = state.getReport();
    return new Observation.Sender(
        number,
        agent(),
        report.getSenders(),
        hasEnded(),
        isLost(),
        report.getMarkers(),
        clockUncertaintyNanos(),
        SentStamps.of(report));
  }
}
