package io.loadctl.simulation;

import io.loadctl.agent.Agent;
import io.loadctl.agent.holder.Environment;
import io.loadctl.agent.holder.SenderThreads;
import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.wire.Dialer;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;

/** The real {@link Agent} in a process of its own, with clocks of its own. */
final class SimulatedAgent {
  final SimulatedProcess process;

  /** Changes what it says, to stand for an older or a faulty agent. */
  UnaryOperator<AgentMessage> change = UnaryOperator.identity();

  /** The sizes of all its heartbeats, added up. */
  long heartbeatBytes;

  private final Agent agent;
  private long cutOffUntil;
  private long losesOrdersUntil;

  SimulatedAgent(Simulation simulation, String name, double weight, double maxRate) {
    World world = simulation.world;
    process = new SimulatedProcess(world);
    long bootedAt = world.now() - 1 - world.random.nextLong(100 * World.SECOND);
    long skew = world.random.nextLong(-world.weather.skewNanos(), world.weather.skewNanos() + 1);
    SenderThreads threads =
        new SenderThreads(
            new SimulatedThread(process, 0),
            new SimulatedThread(process, World.MILLI),
            () -> new SimulatedThread(process, 0),
            () -> simulation.batchMemoryBytes);
    Environment environment =
        new Environment(
            () -> world.now() - bootedAt,
            () -> world.now() + skew,
            new Random(world.random.nextLong()),
            threads,
            simulation.target::open);
    Agent.Settings settings =
        new Agent.Settings(
            Dialer.to("127.0.0.1:1"),
            name,
            Map.of(),
            weight,
            maxRate,
            AllowList.EVERYTHING,
            null,
            SimulatedCoordinator.DATA_DIR,
            0);
    agent =
        Agent.start(
            settings,
            environment,
            address -> new SimulatedChannel(this, simulation.coordinator.member()));
  }

  void kill() {
    process.kill();
  }

  void cutOff(long nanos) {
    cutOffUntil = process.world.now() + nanos;
  }

  boolean isCutOff() {
    return process.world.now() < cutOffUntil;
  }

  /** Orders are lost on their way for this long, while its heartbeats still arrive. */
  void loseOrders(long nanos) {
    losesOrdersUntil = process.world.now() + nanos;
  }

  boolean getsOrders() {
    return process.world.now() >= losesOrdersUntil;
  }

  /** As SIGTERM. */
  void leave() {
    agent.leave();
  }

  AgentMessage onTheWire(AgentMessage message) {
    heartbeatBytes += message.getHeartbeat().getSerializedSize();
    return change.apply(message);
  }
}
