package io.loadctl.coordinator.cluster;

import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.QuorumGrpc;
import io.loadctl.proto.v1.Round;
import io.loadctl.proto.v1.RoundAnswer;
import java.time.Duration;
import java.util.function.Supplier;

/**
 * One member's vote. It goes only to the oldest member that this one sees, and never to an earlier
 * term than one that has had it. Two majorities share a voter, so a deposed leader loses its next
 * round even while Hazelcast still tells it that it is the oldest.
 */
final class Voter extends QuorumGrpc.QuorumImplBase {
  private final Supplier<String> oldest;
  private final FleetTime time;
  private long term;
  private String leader = "";
  private boolean established;
  private long lastContactNanos;

  Voter(Supplier<String> oldest, FleetTime time) {
    this.oldest = oldest;
    this.time = time;
  }

  @Override
  public void acknowledge(Round round, StreamObserver<RoundAnswer> answer) {
    RoundAnswer vote = vote(round);
    if (vote.getAcknowledged() && round.getEstablished()) {
      time.follow(round.getTerm(), round.getFleetNanos());
    }
    answer.onNext(vote);
    answer.onCompleted();
  }

  synchronized RoundAnswer vote(Round round) {
    boolean same = round.getTerm() == term && round.getLeader().equals(leader);
    boolean acknowledged =
        round.getLeader().equals(oldest.get()) && (same || round.getTerm() > term);
    if (acknowledged) {
      established = round.getEstablished() || (same && established);
      term = round.getTerm();
      leader = round.getLeader();
      lastContactNanos = System.nanoTime();
    }
    RoundAnswer.Builder answer =
        RoundAnswer.newBuilder().setAcknowledged(acknowledged).setTerm(term);
    return time.isShared() ? answer.setFleetNanos(time.nanos()).build() : answer.build();
  }

  synchronized long term() {
    return term;
  }

  /** Whether this member has lately heard from that one as a leader whose term has begun. */
  synchronized boolean follows(String member, Duration silence) {
    return established
        && leader.equals(member)
        && System.nanoTime() - lastContactNanos < silence.toNanos();
  }
}
