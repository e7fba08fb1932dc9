package io.loadctl.coordinator.run;

import static io.loadctl.coordinator.run.World.SECOND;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;
import java.util.Random;

/** One run on a simulated fleet, and the truth about each of its messages. */
final class Simulation {
  static final double NO_LIMIT = Double.POSITIVE_INFINITY;

  final World world;
  final long leaseNanos;
  final List<ModelAgent> agents = new ArrayList<>();

  /** The indices that some holder has planned. */
  final BitSet planned = new BitSet();

  ModelLeader leader;

  /** The chance that a holder skips a message. */
  double skipping;

  Simulation(Random random, Weather weather, int leaseSeconds) {
    this.world = new World(random, weather);
    this.leaseNanos = leaseSeconds * SECOND;
  }

  static RunSpec.Builder spec(String rate, double seconds) {
    LoadSpec.Builder load = LoadSpec.newBuilder().setRate(rate).setDurationS(seconds);
    return RunSpec.newBuilder().setSeed(1).addStreams(StreamSpec.newBuilder().setLoad(load));
  }

  ModelAgent addAgent(double weight, double maxRate) {
    Run.Member member =
        new Run.Member("agent-" + agents.size(), String.valueOf(agents.size()), weight);
    agents.add(new ModelAgent(this, member, maxRate));
    return agents.get(agents.size() - 1);
  }

  ModelAgent agent(String incarnation) {
    return agents.get(Integer.parseInt(incarnation));
  }

  /** Begins the run on the agents that there are. */
  void begin(RunSpec.Builder spec) {
    RunRecord request =
        RunRecord.newBuilder().setId("run").setSpec(spec).setLeaseNanos(leaseNanos).build();
    leader = new ModelLeader(this, request, agents.stream().map(agent -> agent.member).toList());
  }

  void at(double seconds, Runnable action) {
    world.after((long) (seconds * SECOND), action);
  }

  /** Notes that a holder plans a message, which no other may have done. */
  boolean plan(long index, int holder) {
    if (planned.get(Math.toIntExact(index))) {
      throw new AssertionError("holder " + holder + " is the second to hold message " + index);
    }
    planned.set((int) index);
    return world.random.nextDouble() >= skipping;
  }

  /** Goes on until the run is over, and then until every lease is. */
  RunReport finish() {
    long limit = world.now() + 600 * SECOND;
    while (!leader.run().isOver()) {
      world.step();
      if (world.now() > limit) {
        throw new AssertionError("the run never ends:\n" + leader.run().report(world.now()));
      }
    }
    RunReport report = leader.run().report(world.now()).build();
    agents.forEach(agent -> agent.cutOff(2 * leaseNanos));
    for (long end = world.now() + leaseNanos; world.now() < end; ) {
      world.step();
    }
    agents.forEach(ModelAgent::advance);
    return report;
  }
}
