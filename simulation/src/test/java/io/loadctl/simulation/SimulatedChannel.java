package io.loadctl.simulation;

import io.grpc.CallOptions;
import io.grpc.ClientCall;
import io.grpc.ManagedChannel;
import io.grpc.Metadata;
import io.grpc.MethodDescriptor;
import io.grpc.Status;
import io.grpc.stub.ServerCallStreamObserver;
import io.grpc.stub.StreamObserver;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.CoordinatorMessage;
import java.util.concurrent.TimeUnit;

/** One connection from a real agent to a real leader's Fleet service, through the weather. */
final class SimulatedChannel extends ManagedChannel {
  private final World world;
  private final SimulatedAgent agent;
  private final SimulatedCoordinator.Member server;
  private final long[] arrivesAt = new long[2];
  private StreamObserver<AgentMessage> up;
  private ClientCall.Listener<CoordinatorMessage> down;
  private boolean broken;
  private boolean shutDown;

  SimulatedChannel(SimulatedAgent agent, SimulatedCoordinator.Member server) {
    this.world = agent.process.world;
    this.agent = agent;
    this.server = server;
  }

  /** In order, but for repeats. After a cut the stream stays silent, as TCP's would for long. */
  private void carry(SimulatedProcess to, boolean unreliable, Runnable arrival) {
    Weather weather = world.weather;
    int way = to == server.process ? 0 : 1;
    broken |= agent.isCutOff();
    if (broken) {
      return;
    }
    if (!unreliable || world.random.nextDouble() >= weather.loss()) {
      arrivesAt[way] =
          Math.max(arrivesAt[way], world.now() + world.random.nextLong(weather.delayNanos()));
      to.after(arrivesAt[way] - world.now(), arrival);
    }
    if (unreliable && world.random.nextDouble() < weather.repeats()) {
      to.after(arrivesAt[way] - world.now() + world.random.nextLong(10 * World.SECOND), arrival);
    }
  }

  @Override
  @SuppressWarnings("unchecked") // Join is the only call that an agent without files makes.
  public <Q, A> ClientCall<Q, A> newCall(MethodDescriptor<Q, A> method, CallOptions options) {
    return (ClientCall<Q, A>) new AgentEnd();
  }

  private final class AgentEnd extends ClientCall<AgentMessage, CoordinatorMessage> {
    @Override
    public void start(Listener<CoordinatorMessage> listener, Metadata headers) {
      down = listener;
      if (server.process.isKilled()) {
        carry(agent.process, false, () -> listener.onClose(Status.UNAVAILABLE, new Metadata()));
      }
      carry(server.process, false, () -> up = server.fleet.join(new CoordinatorEnd()));
    }

    @Override
    public void sendMessage(AgentMessage message) {
      AgentMessage sent = agent.onTheWire(message);
      carry(server.process, sent.hasHeartbeat(), () -> up.onNext(sent));
    }

    @Override
    public void halfClose() {
      carry(server.process, false, () -> up.onCompleted());
    }

    @Override
    public void request(int messages) {}

    @Override
    public void cancel(String message, Throwable cause) {
      shutdownNow();
    }
  }

  private final class CoordinatorEnd extends ServerCallStreamObserver<CoordinatorMessage> {
    @Override
    public void onNext(CoordinatorMessage message) {
      if (agent.getsOrders() || !message.hasOrders()) {
        carry(agent.process, message.hasOrders(), () -> down.onMessage(message));
      }
    }

    @Override
    public void onError(Throwable failure) {
      carry(
          agent.process, false, () -> down.onClose(Status.fromThrowable(failure), new Metadata()));
    }

    @Override
    public void onCompleted() {
      onError(Status.OK.asException());
    }

    @Override
    public boolean isReady() {
      return true;
    }

    @Override
    public boolean isCancelled() {
      return shutDown;
    }

    @Override
    public void setOnCancelHandler(Runnable handler) {}

    @Override
    public void setOnReadyHandler(Runnable handler) {}

    @Override
    public void setCompression(String compression) {}

    @Override
    public void setMessageCompression(boolean enable) {}

    @Override
    public void disableAutoInboundFlowControl() {}

    @Override
    public void request(int count) {}
  }

  @Override
  public ManagedChannel shutdownNow() {
    if (!shutDown) {
      shutDown = true;
      carry(server.process, false, () -> up.onError(Status.CANCELLED.asException()));
    }
    return this;
  }

  @Override
  public ManagedChannel shutdown() {
    return this;
  }

  @Override
  public boolean isShutdown() {
    return shutDown;
  }

  @Override
  public boolean isTerminated() {
    return shutDown;
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) {
    return shutDown;
  }

  @Override
  public String authority() {
    return "coordinator";
  }
}
