package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.NO_LIMIT;
import static io.loadctl.simulation.Simulation.counted;
import static io.loadctl.simulation.Simulation.events;
import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.MILLI;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Totals;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Agents that go in the middle of a run at the rate max, where cards cannot move. */
class RateMaxTest {
  private static final int COUNT = 20_000;

  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @BeforeEach
  void slowTheTarget() {
    fleet.target.maxAnswerNanos = 400 * MILLI;
  }

  @Test
  void whatALeavingAgentHasLeftOfACountGoesToAnotherAndAgainIfThatOneLeavesToo() {
    fleet.addAgents(3);
    RunSpec.Builder spec = counted("max", COUNT);
    spec.getStreamsBuilder(0).getWireBuilder().setConnections(2);
    fleet.begin(spec);
    fleet.at(0.5, fleet.agents.get(0)::leave);
    fleet.at(1.7, fleet.agents.get(1)::leave);

    RunReport report = fleet.finish();

    assertWholeCount(report);
    assertThat(events(report))
        .filteredOn(event -> event.contains("takes over"))
        .hasSizeGreaterThanOrEqualTo(2);
  }

  @Test
  void anAgentThatHasFinishedItsOwnShareStillTakesOver() {
    fleet.addAgent(1, NO_LIMIT);
    fleet.addAgent(30, NO_LIMIT);
    fleet.begin(counted("max", COUNT));
    fleet.at(5, fleet.agents.get(1)::leave);

    RunReport report = fleet.finish();

    assertWholeCount(report);
    assertThat(report.getAgentsList())
        .extracting(AgentRow::getName)
        .containsExactly("agent-0", "agent-1", "agent-0");
  }

  @Test
  void aCountOfWhichAKilledAgentHeldAPartDoesNotPass() {
    fleet.addAgents(2);
    fleet.begin(counted("max", COUNT));
    fleet.at(2, fleet.agents.get(1)::kill);

    RunReport report = fleet.finish();

    assertThat(report.getPassed()).isFalse();
    assertThat(report.getTotals().getSent() + report.getTotals().getUnknown()).isEqualTo(COUNT);
    assertThat(report.getTotals().getAtLeast()).isFalse();
  }

  @Test
  void withoutACountAKilledAgentMakesTheFiguresLowerBounds() {
    fleet.addAgents(2);
    assertThat(fleet.run(spec("max", 2)).getTotals().getAtLeast()).isFalse();
    fleet.begin(spec("max", 4));
    fleet.at(2.9, fleet.agents.get(1)::kill);

    Totals totals = fleet.finish().getTotals();

    assertThat(totals.getPlanned()).isLessThan(fleet.target.offered("a").size());
    assertThat(totals.getAtLeast()).isTrue();
  }

  private void assertWholeCount(RunReport report) {
    assertThat(report.getPassed()).as(report.getVerdict()).isTrue();
    assertThat(report.getLedgerMismatchesList()).isEmpty();
    assertThat(report.getTotals().getSent())
        .isEqualTo(COUNT)
        .isEqualTo(report.getTotals().getPlanned());
    assertThat(fleet.target.offered("a")).hasSize(COUNT).allMatch(index -> index < COUNT);
  }
}
