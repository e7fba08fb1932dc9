package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.Hello;
import io.loadctl.proto.v1.Orders;
import io.loadctl.testkit.Child;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.TimeUnit;

/** The leader's end of an agent's stream, which keeps the orders. */
final class RecordedLine implements AgentSession.Line {
  final BlockingQueue<Orders> orders = new LinkedBlockingQueue<>();

  /** Registers an agent that has sent its first heartbeat. */
  AgentSession connect(FleetState fleet, String name, double maxRate) {
    Hello hello = Hello.newBuilder().setName(name).setIncarnation(name).setMaxRate(maxRate).build();
    AgentSession session = new AgentSession(hello, this, 0);
    session.hear(Heartbeat.getDefaultInstance(), 0);
    fleet.registry.add(session);
    return session;
  }

  Orders next() throws InterruptedException {
    return orders.poll(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
  }

  @Override
  public void send(Orders sent) {
    orders.add(sent);
  }

  @Override
  public void close(Status reason) {}
}
