package io.loadctl.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.StreamSpec;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * Real agents and real leaders in simulated time. Only clocks, threads, the network, the target and
 * the sink are made up.
 */
final class Simulation {
  static final double NO_LIMIT = 0;

  private static final AtomicInteger RUNS = new AtomicInteger();

  final World world;
  final long leaseNanos;
  final SimulatedCoordinator coordinator;
  final SimulatedObserver observer = new SimulatedObserver();
  final SimulatedTarget target;
  final List<SimulatedAgent> agents = new ArrayList<>();

  /** For each agent that is added from now on. */
  long batchMemoryBytes = 64 << 20;

  private String runId;

  Simulation(Random random, Weather weather, int leaseSeconds) {
    world = new World(random, weather);
    leaseNanos = leaseSeconds * World.SECOND;
    coordinator = new SimulatedCoordinator(world, Duration.ofSeconds(leaseSeconds));
    target = new SimulatedTarget(world, observer);
  }

  /** On a calm network, with a lease of 5 s. */
  static Simulation calm() {
    return new Simulation(new Random(1), Weather.CALM, 5);
  }

  static RunSpec.Builder spec(String rate, double seconds) {
    return spec(LoadSpec.newBuilder().setRate(rate).setDurationS(seconds));
  }

  static RunSpec.Builder counted(String rate, long count) {
    return spec(LoadSpec.newBuilder().setRate(rate).setCount(count));
  }

  private static RunSpec.Builder spec(LoadSpec.Builder load) {
    return RunSpec.newBuilder()
        .setSeed(1)
        .setThreads(2)
        .setAllAgents(true)
        .addStreams(stream("a", load));
  }

  static StreamSpec.Builder stream(String name, LoadSpec.Builder load) {
    StreamSpec.Builder stream = StreamSpec.newBuilder().setName(name).setLoad(load);
    stream.getContentBuilder().setPattern("(seq)").setFormat("raw").setFraming("lf");
    stream.getWireBuilder().addTargets("tcp://target:514");
    return stream;
  }

  SimulatedAgent addAgent(double weight, double maxRate) {
    agents.add(new SimulatedAgent(this, "agent-" + agents.size(), weight, maxRate));
    return agents.get(agents.size() - 1);
  }

  void addAgents(int count) {
    for (int i = 0; i < count; i++) {
      addAgent(1, NO_LIMIT);
    }
  }

  /** Has the joined sink verify the run. */
  RunSpec.Builder verified(RunSpec.Builder spec) {
    observer.join(world, coordinator);
    return spec.addVerify("fleet").setDrainS(2);
  }

  /** Starts a run once all agents have joined, and returns its id. */
  String begin(RunSpec.Builder spec) {
    for (int tries = 0; coordinator.leader().availableAgents() < agents.size(); tries++) {
      assertThat(tries).as("tries to find every agent joined").isLessThan(1000);
      world.pass(50 * World.MILLI);
    }
    target.clear();
    runId = "run-" + RUNS.incrementAndGet();
    spec.setAllAgents(!spec.hasAgents());
    return coordinator
        .leader()
        .runs()
        .start(StartRequest.newBuilder().setRunId(runId).setSpec(spec).build())
        .getRunId();
  }

  /** Counted from now. */
  void at(double seconds, Runnable action) {
    world.after((long) (seconds * World.SECOND), action);
  }

  /** As {@code loadctl stop}, which has no effect while there is no leader. */
  void stop() {
    try {
      coordinator.leader().runs().stop(StopRequest.newBuilder().setRun(runId).build());
    } catch (StatusRuntimeException e) {
      assertThat(e.getStatus().getCode()).isEqualTo(Status.Code.UNAVAILABLE);
    }
  }

  /** As {@code loadctl adjust}. */
  void adjust(String rate) {
    coordinator
        .leader()
        .runs()
        .adjust(AdjustRequest.newBuilder().setRun(runId).setRate(rate).build());
  }

  /** Goes on until the latest run is over, and then until every lease is. */
  RunReport finish() {
    RunReport report = coordinator.awaitReport(runId);
    world.pass(leaseNanos);
    assertThat(target.repeats).as("messages that were sent twice").isEmpty();
    return report;
  }

  RunReport run(RunSpec.Builder spec) {
    begin(spec);
    return finish();
  }

  static List<String> events(RunReport report) {
    return report.getEventsList().stream().map(Event::getText).toList();
  }
}
