package io.loadctl.coordinator.rpc;

import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.coordinator.fleet.Handshake;
import io.loadctl.coordinator.leader.Leader;
import io.loadctl.coordinator.leader.Leadership;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.CoordinatorMessage;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.Hello;
import io.loadctl.proto.v1.Orders;
import io.loadctl.proto.v1.Pong;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.TargetAnswer;
import io.loadctl.proto.v1.TargetQuestion;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/**
 * One agent's stream. Heartbeats and orders each say everything, so in both directions only the
 * newest waits, and a slow reader costs no memory.
 */
final class AgentStream implements StreamObserver<AgentMessage>, AgentSession.Line {
  private final @Nullable Leader leader;
  private final ServerCallStreamObserver<CoordinatorMessage> call;
  private final AtomicReference<@Nullable Heartbeat> unread = new AtomicReference<>();
  private @Nullable AgentSession session;
  private @Nullable Orders unsent;
  private final Map<Long, CompletableFuture<String>> questions = new HashMap<>();
  private long lastQuestion;
  private boolean closed;

  AgentStream(Leadership leadership, ServerCallStreamObserver<CoordinatorMessage> call) {
    this.leader = leadership.current().orElse(null);
    this.call = call;
    call.setOnReadyHandler(this::flush);
    call.setOnCancelHandler(this::ended);
  }

  @Override
  public void onNext(AgentMessage message) {
    if (leader == null) {
      close(Leadership.NO_LEADER);
    } else if (message.hasPing()) {
      pong(message.getPing().getSentAtNanos(), leader.now());
    } else if (message.hasHello() && session == null) {
      greet(leader, message.getHello());
    } else if (session == null) {
      close(Status.FAILED_PRECONDITION.withDescription("an agent must begin with a Hello"));
    } else if (message.hasTargetAnswer()) {
      answered(message.getTargetAnswer());
    } else if (message.hasHeartbeat() && unread.getAndSet(message.getHeartbeat()) == null) {
      leader.heard(session, () -> Objects.requireNonNull(unread.getAndSet(null)));
    }
  }

  private void greet(Leader leader, Hello hello) {
    Status verdict = Handshake.check(hello);
    if (verdict.isOk()) {
      session = new AgentSession(hello, this, leader.now());
      leader.connected(session);
    } else {
      close(verdict);
    }
  }

  private synchronized void pong(long sentAtNanos, long fleetNanos) {
    if (!closed && call.isReady()) {
      Pong pong = Pong.newBuilder().setSentAtNanos(sentAtNanos).setFleetNanos(fleetNanos).build();
      call.onNext(CoordinatorMessage.newBuilder().setPong(pong).build());
    }
  }

  @Override
  public synchronized void send(Orders orders) {
    unsent =
        unsent != null && unsent.hasRenewsNanos() && !orders.hasRenewsNanos()
            ? orders.toBuilder().setRenewsNanos(unsent.getRenewsNanos()).build()
            : orders;
    flush();
  }

  @Override
  public synchronized CompletableFuture<String> checkTargets(RunSpec spec) {
    // The caller completes those that it has given up.
    questions.values().removeIf(CompletableFuture::isDone);
    CompletableFuture<String> answer = new CompletableFuture<>();
    if (!closed && call.isReady()) {
      questions.put(++lastQuestion, answer);
      call.onNext(
          CoordinatorMessage.newBuilder()
              .setTargetQuestion(TargetQuestion.newBuilder().setId(lastQuestion).setSpec(spec))
              .build());
    }
    return answer;
  }

  private synchronized void answered(TargetAnswer answer) {
    CompletableFuture<String> asked = questions.remove(answer.getId());
    if (asked != null) {
      asked.complete(answer.getRefusal());
    }
  }

  private synchronized void flush() {
    if (!closed && unsent != null && call.isReady()) {
      call.onNext(CoordinatorMessage.newBuilder().setOrders(unsent).build());
      unsent = null;
    }
  }

  @Override
  public synchronized void close(Status reason) {
    if (!closed) {
      closed = true;
      if (reason.isOk()) {
        call.onCompleted();
      } else {
        call.onError(reason.asRuntimeException());
      }
    }
  }

  @Override
  public void onError(Throwable failure) {
    ended();
  }

  @Override
  public void onCompleted() {
    close(Status.OK);
    ended();
  }

  private void ended() {
    if (leader != null && session != null) {
      leader.disconnected(session);
    }
  }
}
