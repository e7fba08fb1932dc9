package io.loadctl.coordinator.run;

import static io.loadctl.coordinator.run.Simulation.NO_LIMIT;
import static io.loadctl.coordinator.run.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.Test;

/**
 * Seeded schedules of faults against the run's state machine. In each, no message is held twice
 * ({@link Simulation#plan}), and the report is compared with what the agents really did.
 */
class FaultSchedulesTest {
  private static final int SCHEDULES = Integer.getInteger("loadctl.schedules", 1000);
  private static final int SECONDS = 20;
  private static final long MILLI = 1_000_000;

  @Test
  void whateverHappensNoMessageIsHeldTwiceAndTheLedgerTellsTheTruth() {
    Set<String> seen = new HashSet<>();
    forSeeds(
        SCHEDULES,
        random -> {
          Weather weather =
              new Weather(
                  random.nextDouble(0.25),
                  random.nextDouble(0.3),
                  random.nextLong(1, 500) * MILLI,
                  random.nextLong(400) * MILLI);
          Simulation simulation = new Simulation(random, weather, random.nextInt(3, 8));
          simulation.skipping = random.nextDouble(0.05);
          int rate = begin(simulation);
          for (int faults = random.nextInt(8); faults > 0; faults--) {
            simulation.at(random.nextDouble(SECONDS + 2), () -> strike(simulation));
          }
          RunReport report = simulation.finish();
          assertTruthful(simulation, report);
          if (report.getState().equals("completed")) {
            assertThat(report.getTotals().getPlanned()).isEqualTo((long) rate * SECONDS);
          }
          seen.add(report.getState());
          report.getAgentsList().forEach(row -> seen.add(row.getState()));
        });
    assertThat(seen).contains("completed", "stopped", "failed", "lost", "left", "unassigned");
  }

  @Test
  void whileNoLeaseEndsEveryMessageIsSentExactlyOnce() {
    forSeeds(
        SCHEDULES / 4,
        random -> {
          Weather weather = new Weather(0.02, 0.3, 100 * MILLI, random.nextLong(50) * MILLI);
          Simulation simulation = new Simulation(random, weather, 10);
          int rate = begin(simulation);
          simulation.at(random.nextDouble(SECONDS), () -> simulation.leader.crash(2 * SECOND));
          simulation.at(random.nextDouble(3, 9), () -> simulation.addAgent(2, NO_LIMIT));
          simulation.at(random.nextDouble(3, 10), simulation.agents.get(0)::leave);
          RunReport report = simulation.finish();
          assertTruthful(simulation, report);
          assertThat(List.of(report.getTotals().getSent(), (long) simulation.planned.cardinality()))
              .as("%s", report.getEventsList())
              .containsOnly((long) rate * SECONDS);
        });
  }

  private static void forSeeds(int seeds, Consumer<Random> schedule) {
    for (int seed = 0; seed < seeds; seed++) {
      try {
        // Neighbouring seeds give Random nearly the same first numbers.
        schedule.accept(new Random(new SplittableRandom(seed).nextLong()));
      } catch (AssertionError | RuntimeException e) {
        throw new AssertionError("with seed " + seed + ": " + e.getMessage(), e);
      }
    }
  }

  /** Returns the run's rate. */
  private static int begin(Simulation simulation) {
    Random random = simulation.world.random;
    int rate = random.nextInt(1, 300);
    for (int agents = random.nextInt(2, 6); agents > 0; agents--) {
      simulation.addAgent(random.nextInt(1, 4), NO_LIMIT);
    }
    simulation.begin(
        Simulation.spec(String.valueOf(rate), SECONDS).setAllAgents(true).setBurstS(10));
    return rate;
  }

  private static void strike(Simulation simulation) {
    Random random = simulation.world.random;
    ModelAgent agent = simulation.agents.get(random.nextInt(simulation.agents.size()));
    long nanos = random.nextLong(2 * simulation.leaseNanos);
    switch (random.nextInt(16)) {
      case 0, 1 -> agent.kill();
      case 2, 3 -> agent.pause(nanos);
      case 4, 5, 6 -> agent.cutOff(nanos);
      case 7, 8 -> agent.leave();
      case 9, 10 -> simulation.addAgent(1, random.nextBoolean() ? NO_LIMIT : 20);
      case 11, 12, 13 -> simulation.leader.crash(nanos / 4);
      case 14 -> simulation.leader.crash(nanos);
      default -> simulation.leader.run().stop("stopped", simulation.world.now());
    }
  }

  private static void assertTruthful(Simulation simulation, RunReport report) {
    Map<Integer, Counters> truths = new HashMap<>();
    simulation.agents.forEach(a -> a.holders.forEach((n, h) -> truths.put(n, h.totals.build())));
    for (int number = 0; number < report.getAgentsCount(); number++) {
      AgentRow row = report.getAgents(number);
      Counters truth = truths.getOrDefault(number, Counters.getDefaultInstance());
      assertThat(row.getSent() + row.getFailed() + row.getSkipped() + row.getUnknown())
          .isEqualTo(row.getPlanned());
      assertThat(truth.getSent())
          .as("what was really sent by %s", row)
          .isBetween(row.getSent(), row.getSent() + row.getUnknown());
      if (!row.getState().equals("lost") && !row.getState().equals("unassigned")) {
        assertThat(row.getPlanned()).as("%s", row).isEqualTo(truth.getPlanned());
      }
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
  }

  private static <T> long sum(List<T> rows, ToLongFunction<T> column) {
    return rows.stream().mapToLong(column).sum();
  }
}
