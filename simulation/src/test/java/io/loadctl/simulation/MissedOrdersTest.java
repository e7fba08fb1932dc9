package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.AgentRow;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/**
 * What counts as unknown when an agent is lost soon after a stop or a new rate. Its heartbeats do
 * not show that it got the order. It sends 1,000 messages a second, with a lease of 5 s.
 */
class MissedOrdersTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();
  private SimulatedAgent agent;

  @BeforeEach
  void begin() {
    fleet.addAgents(2);
    agent = fleet.agents.get(0);
    fleet.begin(spec("2000", 30).setAgents(2));
  }

  @Test
  void anAgentThatMissedTheStopMayHaveSentUntilItsLeaseEnded() {
    assertCoversAnAgentThatMisses(fleet::stop);
  }

  @Test
  void anAgentThatMissedALowerRateMayHaveKeptTheHigherOne() {
    // Before its share moves, as the other agent would come to the same indices later.
    fleet.at(10, fleet::stop);
    assertCoversAnAgentThatMisses(() -> fleet.adjust("20"));
  }

  @Test
  void anAgentThatGotTheStopHeldNothingAfterIt() {
    // So that it is still waiting for answers when it dies.
    fleet.at(4.9, () -> fleet.target.pause(4 * SECOND));
    fleet.at(5, fleet::stop);
    fleet.at(7, agent::kill);

    assertThat(lostRow().getPlanned()).isBetween(4000L, 5500L);
  }

  @Test
  void anAgentThatGotALowerRateHeldLittleAfterIt() {
    fleet.at(5, () -> fleet.adjust("20"));
    fleet.at(7, agent::kill);

    assertThat(lostRow().getUnknown()).isBetween(1L, 70L);
  }

  private void assertCoversAnAgentThatMisses(Runnable order) {
    fleet.at(4.9, () -> agent.loseOrders(900 * SECOND));
    fleet.at(5, order);
    fleet.at(6.5, () -> agent.cutOff(900 * SECOND));

    AgentRow row = lostRow();

    assertThat(fleet.target.acceptedFrom(0))
        .isGreaterThan(7000)
        .isLessThanOrEqualTo(row.getSent() + row.getUnknown());
  }

  private AgentRow lostRow() {
    AgentRow row = fleet.finish().getAgents(0);
    assertThat(row.getState()).isEqualTo("lost");
    return row;
  }
}
