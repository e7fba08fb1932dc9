package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.NO_LIMIT;
import static io.loadctl.simulation.Simulation.counted;
import static io.loadctl.simulation.Simulation.events;
import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.MILLI;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.AgentMessage;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import java.util.List;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The ledger under a target that refuses a great deal, and under agents that count wrongly. */
class ExactLedgerTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @Test
  void seventyFiveThousandSeparateRefusalsAreExactAcrossAFailoverAndCostLittle() {
    SimulatedAgent agent = fleet.addAgent(1, NO_LIMIT);
    fleet.target.refuses = index -> index % 2 == 0;
    fleet.target.drops = index -> index % 150 == 1;
    fleet.target.maxAnswerNanos = 50 * MILLI;
    fleet.begin(fleet.verified(counted("max", 150_000)));
    fleet.at(8, () -> fleet.coordinator.crash(SECOND));

    RunReport report = fleet.finish();

    assertThat(events(report)).contains("another coordinator took over");
    assertThat(report.getTotals().getFailed()).isEqualTo(75_000);
    assertThat(report.getDelivery().getLost()).isEqualTo(1000);
    assertThat(report.getDelivery().getReceived()).isEqualTo(74_000);
    assertThat(report.getLedgerMismatchesList()).isEmpty();
    // A refusal takes two bytes, and is repeated until it is acknowledged.
    assertThat(agent.heartbeatBytes).isLessThan(75_000 * 2 * 4);
    assertThat(fleet.coordinator.largestRecordBytes).isLessThan(8192);
  }

  @Test
  void whereTheListOfFailuresIsLostWithALeaderNothingIsCalledLost() {
    fleet.addAgents(1);
    fleet.target.refuses = index -> index % 2 == 0;
    fleet.begin(fleet.verified(spec("100", 10)));
    fleet.at(
        6,
        () -> {
          fleet.coordinator.crash(SECOND);
          fleet.coordinator.deltas.remove(0);
        });

    Delivery delivery = fleet.finish().getDelivery();

    assertThat(delivery.hasLost()).isFalse();
    assertThat(delivery.getNotesList())
        .anyMatch(note -> note.contains("was lost with a coordinator"));
  }

  @Test
  void requestsAndTimesToAcknowledgementReachTheReport() {
    fleet.addAgents(2);
    fleet.target.maxAnswerNanos = 40 * MILLI;

    RunReport report = fleet.run(spec("100", 5));

    assertThat(report.getTotals().getRequests()).isEqualTo(fleet.target.requests);
    assertThat(report.getTotals().getWireBytes()).isEqualTo(report.getTotals().getBytes());
    assertThat(report.getAckMs().getP50()).isBetween(15.0, 25.0);
  }

  @Test
  void anAgentThatLosesPartOfItsPlanIsNotCoveredUpByNobodysRow() {
    assertThat(mismatches(c -> c.setPlanned(c.getPlanned() - 7).setSent(c.getSent() - 7)))
        .containsExactly("agent agent-0 planned 93 messages and was dealt 100");
  }

  @Test
  void anAgentThatSendsMoreThanItsShareIsFound() {
    assertThat(mismatches(c -> c.setPlanned(c.getPlanned() + 7).setSent(c.getSent() + 7)))
        .containsExactly(
            "the agents planned 207 messages, and the plan has 200",
            "agent agent-0 planned 107 messages and was dealt 100");
  }

  @Test
  void anAgentWhoseOwnCountersDoNotBalanceIsFound() {
    assertThat(mismatches(c -> c.setSent(c.getSent() - 7)))
        .containsExactly("agent agent-0 planned 100 messages and accounts for 93");
  }

  @Test
  void anAgentThatRejoinedCountsOnce() {
    fleet.addAgents(3);
    fleet.begin(spec("90", 60).setMinAgents(2));
    fleet.at(2, () -> fleet.agents.get(0).cutOff(7 * SECOND));
    fleet.at(20, () -> fleet.agents.subList(0, 2).forEach(SimulatedAgent::kill));

    RunReport report = fleet.finish();

    assertThat(report.getAgentsList())
        .filteredOn(row -> row.getName().equals("agent-0"))
        .hasSize(2);
    assertThat(report.getVerdict())
        .contains("2 of 3 agents lost contact for longer than the lease (agent-0, agent-1)");
  }

  private List<String> mismatches(Consumer<Counters.Builder> fault) {
    fleet.addAgents(2);
    fleet.agents.get(0).change =
        message -> {
          AgentMessage.Builder changed = message.toBuilder();
          if (message.getHeartbeat().getHoldersCount() > 0
              && message.getHeartbeat().getHolders(0).hasClosingNanos()) {
            fault.accept(changed.getHeartbeatBuilder().getHoldersBuilder(0).getStreamsBuilder(0));
          }
          return changed.build();
        };
    return fleet.run(spec("100", 2)).getLedgerMismatchesList();
  }
}
