package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.NO_LIMIT;
import static io.loadctl.simulation.Simulation.events;
import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.MILLI;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.check.RunCheck;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * Seeded schedules of faults against the real agents and the real leader. In each, no message is
 * sent twice, and the report is compared with what the target really got.
 */
class FaultSchedulesTest {
  private static final int SCHEDULES = Integer.getInteger("loadctl.schedules", 60);
  private static final int FIRST_SEED = Integer.getInteger("loadctl.firstSeed", 0);
  private static final int SECONDS = 15;

  @RegisterExtension final QuietLog log = new QuietLog();

  @Test
  void whateverHappensNoMessageIsSentTwiceAndTheReportTellsTheTruth() {
    Set<String> seen = new HashSet<>();
    forSeeds(
        SCHEDULES,
        random -> {
          Weather weather =
              new Weather(
                  random.nextDouble(0.2),
                  random.nextDouble(0.3),
                  random.nextLong(1, 200) * MILLI,
                  random.nextLong(400) * MILLI);
          Simulation simulation = new Simulation(random, weather, random.nextInt(3, 8));
          misbehave(simulation.target, random);
          RunSpec.Builder spec = anySpec(simulation);
          simulation.begin(random.nextBoolean() ? simulation.verified(spec) : spec);
          for (int faults = random.nextInt(8); faults > 0; faults--) {
            simulation.at(random.nextDouble(SECONDS + 2), () -> strike(simulation));
          }

          RunReport report = simulation.finish();

          assertTruthful(simulation, report);
          assertALaterCheckAgrees(simulation, report);
          seen.add(report.getState());
          report.getAgentsList().forEach(row -> seen.add(row.getState()));
          seen.add(report.getDelivery().getLost() > 0 ? "loss" : "");
        });
    assertThat(seen).contains("completed", "stopped", "failed", "lost", "left", "loss");
  }

  @Test
  void whileNoLeaseEndsEveryMessageIsSentExactlyOnce() {
    AtomicInteger runsWithGaps = new AtomicInteger();
    forSeeds(
        SCHEDULES / 4,
        random -> {
          Weather weather = new Weather(0.02, 0.3, 100 * MILLI, random.nextLong(50) * MILLI);
          Simulation simulation = new Simulation(random, weather, 10);
          simulation.begin(simulation.verified(anySpec(simulation)));
          // Apart, as an agent that leaves waits only 5 s for a leader.
          List<Double> times =
              Arrays.asList(random.nextDouble(2, 4), random.nextDouble(11, SECONDS));
          Collections.shuffle(times, random);
          simulation.at(times.get(0), () -> simulation.coordinator.crash(SECOND));
          simulation.at(random.nextDouble(3, 9), () -> simulation.addAgent(2, NO_LIMIT));
          simulation.at(times.get(1), simulation.agents.get(0)::leave);

          RunReport report = simulation.finish();

          assertTruthful(simulation, report);
          assertThat(report.getState()).as(report.getVerdict()).isEqualTo("completed");
          // Rarely, cards are dealt to an agent that ends before the order reaches it.
          long undealt =
              sum(
                  report.getAgentsList(),
                  row -> row.getState().equals("unassigned") ? row.getSkipped() : 0);
          runsWithGaps.addAndGet(Long.signum(undealt));
          assertThat(report.getTotals().getSent())
              .as("%s", events(report))
              .isEqualTo(report.getTotals().getPlanned() - undealt)
              .isEqualTo(report.getDelivery().getReceived());
        });
    assertThat(runsWithGaps).hasValueLessThanOrEqualTo(SCHEDULES / 4 / 200);
  }

  /** The report's ledger must give what the leader had in its memory. */
  private static void assertALaterCheckAgrees(Simulation simulation, RunReport report) {
    if (report.getDelivery().getReceived() == 0 || !report.getDelivery().hasLost()) {
      return;
    }
    RunCheck check = new RunCheck(report, RunSpec.newBuilder().addVerify("file:export").build());
    check.delivery().add(simulation.observer.sightings(check.delivery().orders().get(0)));
    Delivery later = check.judge(Instant.EPOCH, "ada").getDelivery();

    Function<Delivery, List<Object>> counts =
        each ->
            List.of(
                each.getReceived(),
                each.getLost(),
                each.getMissingRanges(),
                each.getMissingAtDisconnects(),
                each.getMissingByAgentMap(),
                each.getStreamsList());
    assertThat(counts.apply(later)).isEqualTo(counts.apply(report.getDelivery()));
  }

  private void forSeeds(int seeds, Consumer<Random> schedule) {
    for (int seed = FIRST_SEED; seed < FIRST_SEED + seeds; seed++) {
      try {
        // Neighbouring seeds give Random nearly the same first numbers.
        schedule.accept(new Random(new SplittableRandom(seed).nextLong()));
        assertThat(log.errors()).isEmpty();
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("with seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  private static void misbehave(SimulatedTarget target, Random random) {
    int refuseEvery = random.nextInt(2, 50);
    if (random.nextBoolean()) {
      target.refuses = index -> index % refuseEvery == 0;
      target.drops = index -> index % 37 == 5;
      target.vague = random.nextDouble(0.05);
      target.onlyCounts = random.nextDouble(0.3);
    }
  }

  /** One or two streams, which are paced, or counts at the rate max that last about as long. */
  private static RunSpec.Builder anySpec(Simulation simulation) {
    Random random = simulation.world.random;
    for (int agents = random.nextInt(2, 5); agents > 0; agents--) {
      simulation.addAgent(random.nextInt(1, 4), NO_LIMIT);
    }
    boolean max = random.nextInt(4) == 0;
    simulation.target.maxAnswerNanos = max ? 3 * SECOND : 50 * MILLI;
    RunSpec.Builder spec = spec("1", SECONDS).clearStreams().setBurstS(10);
    for (String name : List.of("a", "b").subList(0, random.nextInt(1, 3))) {
      LoadSpec.Builder load =
          max
              ? LoadSpec.newBuilder().setRate("max").setCount(random.nextInt(1, 5000))
              : LoadSpec.newBuilder()
                  .setRate(String.valueOf(random.nextInt(1, 60)))
                  .setDurationS(SECONDS);
      StreamSpec.Builder stream = Simulation.stream(name, load);
      stream.getWireBuilder().setConnections(random.nextInt(1, max ? 3 : 4));
      if (!max && random.nextInt(4) == 0) {
        stream.getWireBuilder().setReconnectEveryMessages(random.nextInt(5, 50));
      }
      spec.addStreams(stream);
    }
    return spec;
  }

  private static void strike(Simulation simulation) {
    Random random = simulation.world.random;
    SimulatedAgent agent = simulation.agents.get(random.nextInt(simulation.agents.size()));
    long nanos = random.nextLong(2 * simulation.leaseNanos);
    switch (random.nextInt(20)) {
      case 0, 1 -> agent.kill();
      case 2, 3 -> agent.process.pause(nanos);
      case 4, 5, 6 -> agent.cutOff(nanos);
      case 7, 8 -> agent.leave();
      case 9, 10 -> simulation.addAgent(1, random.nextBoolean() ? NO_LIMIT : 20);
      case 11, 12, 13 -> simulation.coordinator.crash(nanos / 4);
      case 14 -> simulation.coordinator.crash(nanos);
      case 15 -> simulation.target.pause(nanos);
      case 16 -> simulation.target.refuseConnections(nanos);
      case 17, 18 -> agent.loseOrders(nanos);
      default -> simulation.stop();
    }
  }

  private static void assertTruthful(Simulation simulation, RunReport report) {
    assertThat(report.getLedgerMismatchesList()).as("%s", events(report)).isEmpty();
    for (int number = 0; number < report.getAgentsCount(); number++) {
      AgentRow row = report.getAgents(number);
      assertThat(row.getSent() + row.getFailed() + row.getSkipped() + row.getUnknown())
          .isEqualTo(row.getPlanned());
      assertThat(simulation.target.acceptedFrom(number))
          .as("what was really sent by %s after %s", row, events(report))
          .isBetween(
              row.getSent(),
              row.getSent() + (row.getState().equals("lost") ? row.getUnknown() : 0));
      assertThat(sum(row.getSentByIntervalList(), n -> n)).isEqualTo(row.getSent());
    }
    Totals totals = report.getTotals();
    List<TimelineRow> timeline = report.getTimelineList();
    assertThat(totals.getSent() + totals.getFailed() + totals.getSkipped() + totals.getUnknown())
        .isEqualTo(totals.getPlanned())
        .isEqualTo(sum(report.getAgentsList(), AgentRow::getPlanned))
        .isEqualTo(sum(timeline, TimelineRow::getPlanned));
    assertThat(sum(timeline, TimelineRow::getSent)).isEqualTo(totals.getSent());
    assertThat(sum(timeline, TimelineRow::getSkipped)).isEqualTo(totals.getSkipped());
    assertThat(timeline).allMatch(row -> row.getPlanned() >= 0 && row.getSent() >= 0);
    if (report.getState().equals("completed")) {
      assertThat(totals.getPlanned())
          .isEqualTo(sum(report.getSpec().getStreamsList(), FaultSchedulesTest::plan));
    }
    if (report.getDelivery().hasLost()) {
      assertDelivery(simulation, report);
    }
  }

  /** What a lost agent sent after its last report is neither received nor lost. */
  private static void assertDelivery(Simulation simulation, RunReport report) {
    Delivery delivery = report.getDelivery();
    long dropped = simulation.target.dropped;
    assertThat(delivery.getLost()).isLessThanOrEqualTo(dropped);
    if (report.getAgentsList().stream().noneMatch(row -> row.getState().equals("lost"))) {
      assertThat(delivery.getLost()).isEqualTo(dropped);
      assertThat(delivery.getReceived()).isEqualTo(report.getTotals().getSent() - dropped);
    }
  }

  private static long plan(StreamSpec stream) {
    LoadSpec load = stream.getLoad();
    return load.hasCount()
        ? load.getCount()
        : Long.parseLong(load.getRate().replace("/s", "")) * SECONDS;
  }

  private static <T> long sum(List<T> rows, ToLongFunction<T> column) {
    return rows.stream().mapToLong(column).sum();
  }
}
