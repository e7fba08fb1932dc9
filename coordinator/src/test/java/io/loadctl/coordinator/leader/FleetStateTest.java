package io.loadctl.coordinator.leader;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.quota.TestSpecs;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.run.Unobserved;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunSpec;
import java.util.List;
import org.junit.jupiter.api.Test;

/** The coordinator allows 1,000 messages a second over all runs. */
class FleetStateTest {
  private final FleetState fleet = new FleetState(1000);

  @Test
  void aNewRunGoesToTheLeastBusyAgent() {
    connect("a", 0);
    connect("b", 0);

    assertThat(begin("first", "100").has("a")).isTrue();
    assertThat(begin("second", "100").has("b")).isTrue();
  }

  @Test
  void allRunsTogetherStayWithinAnAgentsLimit() {
    connect("a", 500);
    begin("first", "300");

    assertThatThrownBy(() -> begin("second", "201")).hasMessageContaining("room for 200/s");
    assertThat(begin("second", "200").has("a")).isTrue();
  }

  @Test
  void allRunsTogetherStayWithinTheCoordinatorsLimit() {
    connect("a", 0);
    Run first = begin("first", "600");

    assertThatThrownBy(() -> begin("second", "401")).hasMessageContaining("other runs take 600/s");
    assertThatThrownBy(() -> begin("second", "max"))
        .hasMessageContaining("rate max cannot be used");
    first.stop("stopped by ada", 0);
    assertThat(begin("second", "1000").has("a")).isTrue();
  }

  @Test
  void aNewRateIsCheckedAgainstWhatTheOtherRunsLeave() {
    connect("a", 0);
    begin("first", "600");
    Run second = begin("second", "300");

    fleet.checkChange(second, "400");
    assertThatThrownBy(() -> fleet.checkChange(second, "401")).hasMessageContaining("needs 401/s");
  }

  @Test
  void latestIsTheNewestRun() {
    connect("a", 0);
    begin("first", "1");
    begin("second", "1");

    assertThat(fleet.find("latest").map(live -> live.run.id())).hasValue("second");
    assertThat(fleet.find("third")).isEmpty();
  }

  private void connect(String name, double maxRate) {
    new RecordedLine().connect(fleet, name, maxRate);
  }

  private Run begin(String id, String rate) {
    RunSpec spec = TestSpecs.of("rate", rate, "duration", "60s", "agents", "1");
    List<AgentSession> agents = fleet.choose(spec, new Plan(spec, List.of()));
    Observation observation = new Unobserved();
    Run run =
        Run.begin(
            RunRecord.newBuilder().setId(id).setSpec(spec).build(),
            agents.stream().map(AgentSession::asMember).toList(),
            new Run.RunContext(observation, agent -> fleet.spareRate(agent, id)),
            0);
    fleet.add(new LiveRun(run, observation, false, 0));
    return run;
  }
}
