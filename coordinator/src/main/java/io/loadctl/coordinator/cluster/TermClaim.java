package io.loadctl.coordinator.cluster;

import io.grpc.Channel;
import io.grpc.Context;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.QuorumGrpc;
import io.loadctl.proto.v1.Round;
import io.loadctl.proto.v1.RoundAnswer;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Supplier;

/** One member's claim to one term, and the rounds that test it. Any thread may ask for a round. */
final class TermClaim {
  private final String self;
  private final long term;
  private final Voter own;
  private final FleetTime time;
  private final Supplier<List<Channel>> peers;
  private final ClusterSettings settings;
  private final AtomicLong highestTerm = new AtomicLong();
  private volatile long confirmedNanos = System.nanoTime();
  private volatile boolean established;
  private volatile boolean over;

  TermClaim(
      String self,
      long term,
      Voter own,
      FleetTime time,
      Supplier<List<Channel>> peers,
      ClusterSettings settings) {
    this.self = self;
    this.term = term;
    this.own = own;
    this.time = time;
    this.peers = peers;
    this.settings = settings;
  }

  /** Asks every member, and returns as soon as a majority has acknowledged or cannot. */
  boolean round() {
    long began = System.nanoTime();
    Round round =
        Round.newBuilder()
            .setLeader(self)
            .setTerm(term)
            .setFleetNanos(time.nanos())
            .setEstablished(established)
            .build();
    if (over || !own.vote(round).getAcknowledged()) {
      return false;
    }
    List<Channel> others = peers.get();
    BlockingQueue<RoundAnswer> answers = new LinkedBlockingQueue<>();
    Context.ROOT.run(() -> others.forEach(peer -> ask(peer, round, answers)));
    // More members than were announced must not make room for two majorities.
    int missing = Math.max(settings.size(), others.size() + 1) / 2;
    try {
      for (int open = others.size(); missing > 0 && missing <= open; open--) {
        missing -= countVotes(answers.take()) ? 1 : 0;
      }
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    if (missing == 0) {
      confirmedNanos = began;
    }
    return missing == 0 && !over;
  }

  private boolean countVotes(RoundAnswer answer) {
    highestTerm.accumulateAndGet(answer.getTerm(), Math::max);
    if (answer.getAcknowledged() && answer.hasFleetNanos() && !time.isShared()) {
      time.follow(term, answer.getFleetNanos());
    }
    return answer.getAcknowledged();
  }

  private void ask(Channel peer, Round round, BlockingQueue<RoundAnswer> answers) {
    QuorumGrpc.newStub(peer)
        .withDeadlineAfter(settings.silence().toMillis() / 2, TimeUnit.MILLISECONDS)
        .acknowledge(
            round,
            new StreamObserver<>() {
              private RoundAnswer answer = RoundAnswer.getDefaultInstance();

              @Override
              public void onNext(RoundAnswer given) {
                answer = given;
              }

              @Override
              public void onError(Throwable failure) {
                answers.add(RoundAnswer.getDefaultInstance());
              }

              @Override
              public void onCompleted() {
                answers.add(answer);
              }
            });
  }

  String self() {
    return self;
  }

  long term() {
    return term;
  }

  /** The highest term that any member has named. */
  long highestTerm() {
    return highestTerm.get();
  }

  boolean wasConfirmedWithin(Duration time) {
    return !over && System.nanoTime() - confirmedNanos < time.toNanos();
  }

  void establish() {
    time.share();
    established = true;
  }

  void end() {
    over = true;
  }
}
