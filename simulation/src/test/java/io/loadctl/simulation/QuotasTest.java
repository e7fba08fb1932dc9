package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.NO_LIMIT;
import static io.loadctl.simulation.Simulation.events;
import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.RunReport;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Who sends how much as agents come and go, on a calm network with a lease of 5 s. */
class QuotasTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @Test
  void sharesFollowTheWeights() {
    List.of(1.0, 2.0, 5.0).forEach(weight -> fleet.addAgent(weight, NO_LIMIT));
    fleet.begin(spec("1080", 8).setAgents(3));
    assertThat(sent(fleet.finish())).containsExactly(1080L, 2160L, 5400L);
  }

  @Test
  void whatAnAgentsLimitForbidsGoesToTheOthers() {
    List.of(100.0, NO_LIMIT, NO_LIMIT).forEach(limit -> fleet.addAgent(1, limit));
    fleet.begin(spec("1080", 10).setAgents(3));
    assertThat(sent(fleet.finish())).containsExactly(1000L, 4900L, 4900L);
  }

  @Test
  void aLateJoinerTakesAnEqualShareOfARunOnAllAgents() {
    fleet.addAgents(2);
    fleet.begin(spec("960", 20).setAllAgents(true));
    fleet.at(5, () -> fleet.addAgents(1));
    RunReport report = fleet.finish();
    assertThat(report.getTotals().getSent()).isEqualTo(19_200);
    assertThat(report.getAgentsList())
        .hasSize(3)
        .allSatisfy(row -> assertThat(sentBetween(row, 10, 18)).isBetween(2400L, 2720L));
    assertThat(events(report)).containsExactly("agent agent-2 joined");
  }

  @Test
  void aRunOnANumberOfAgentsTakesNoLateJoiner() {
    fleet.addAgents(2);
    fleet.begin(spec("960", 10).setAgents(2));
    fleet.at(3, () -> fleet.addAgents(1));
    assertThat(sent(fleet.finish())).containsExactly(4800L, 4800L);
  }

  @Test
  void aLeavingAgentHandsOverAtOnceAndNothingIsMissed() {
    fleet.addAgents(3);
    fleet.begin(spec("900", 20).setAgents(3));
    fleet.at(6, fleet.agents.get(0)::leave);
    RunReport report = fleet.finish();
    assertThat(report.getTotals().getSent()).isEqualTo(18_000);
    assertThat(report.getAgents(0).getState()).isEqualTo("left");
    assertThat(report.getAgents(0).getSent()).isLessThan(6 * 300 + 100);
    assertThat(events(report))
        .containsExactly("agent agent-0 is leaving; its share goes to the others");
  }

  @Test
  void aKilledAgentsShareMovesWhenItsLeaseEndsAndWhatItHeldIsUnknown() {
    fleet.addAgents(3);
    fleet.begin(spec("900", 20).setAgents(3));
    fleet.at(6, fleet.agents.get(0)::kill);
    RunReport report = fleet.finish();
    assertThat(report.getState()).isEqualTo("completed");
    assertThat(report.getAgents(0).getState()).isEqualTo("lost");
    assertThat(report.getTotals().getUnknown()).isBetween(5 * 300L, 6 * 300L);
    assertThat(report.getTotals().getSent() + report.getTotals().getUnknown()).isEqualTo(18_000);
    assertThat(events(report))
        .containsExactly("agent agent-0 was lost: its lease ended; its share goes to the others");
  }

  @Test
  void aShareThatNobodyHasRoomForIsSkippedInARowOfItsOwn() {
    List.of(500.0, 500.0).forEach(limit -> fleet.addAgent(1, limit));
    fleet.begin(spec("960", 20).setAgents(2));
    fleet.at(6, fleet.agents.get(0)::leave);
    RunReport report = fleet.finish();
    assertThat(report.getAgents(1).getSent()).isBetween(480L * 20, 500L * 20);
    assertThat(report.getAgents(2).getState()).isEqualTo("unassigned");
    assertThat(report.getAgents(2).getSkipped()).isEqualTo(19_200 - report.getTotals().getSent());
  }

  @Test
  void theRunFailsWithItsPartialReportWhenTooFewAgentsRemain() {
    fleet.addAgents(3);
    fleet.begin(spec("900", 60).setAgents(3).setMinAgents(3));
    fleet.at(6, fleet.agents.get(1)::kill);
    RunReport report = fleet.finish();
    assertThat(report.getState()).isEqualTo("failed");
    assertThat(report.getVerdict()).contains("fewer than 3 agents remain", "agent-1");
    assertThat(report.getDurationS()).isLessThan(12);
    assertThat(report.getTotals().getSent()).isGreaterThan(4 * 900);
  }

  @Test
  void aRunThatHadNoCoordinatorForALeaseIsInterruptedAndKeepsTheAgentsLastCounts() {
    fleet.addAgents(2);
    fleet.begin(spec("900", 60).setAgents(2));
    fleet.at(6, () -> fleet.coordinator.crash(30 * SECOND));
    RunReport report = fleet.finish();
    assertThat(report.getVerdict()).startsWith("the run was interrupted");
    assertThat(report.getTotals().getUnknown()).isZero();
    assertThat(report.getTotals().getSent())
        .isEqualTo(fleet.target.acceptedFrom(0) + fleet.target.acceptedFrom(1));
  }

  private static List<Long> sent(RunReport report) {
    return report.getAgentsList().stream().map(AgentRow::getSent).toList();
  }

  private static long sentBetween(AgentRow row, int from, int until) {
    return row.getSentByIntervalList().subList(from, until).stream().mapToLong(n -> n).sum();
  }
}
