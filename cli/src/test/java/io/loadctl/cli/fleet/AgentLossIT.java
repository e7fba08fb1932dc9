package io.loadctl.cli.fleet;

import static io.loadctl.cli.fleet.Outcomes.LOAD;
import static io.loadctl.cli.fleet.Outcomes.assertExact;
import static io.loadctl.cli.fleet.Outcomes.assertHonest;
import static io.loadctl.cli.fleet.Outcomes.events;
import static io.loadctl.cli.fleet.Outcomes.total;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.ReceiverProcess;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Agents come and go during a run. */
@Slow
class AgentLossIT {
  @TempDir Path home;

  @Test
  void aKilledAndAFrozenAgentAreReplacedAndNothingIsSentTwice() {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "--lease 3s").agents(3).ready()) {
      ReceiverProcess receiver = fleet.receiver();
      Child start = fleet.start("start --agents 3 --duration 10s" + LOAD + receiver.url());
      receiver.awaitCount(500);
      fleet.agents().get(0).kill();
      fleet.agents().get(1).signal("STOP");
      start.awaitOutput("agent-2 was lost");
      fleet.agents().get(1).signal("CONT");

      JsonNode report = json(start.finish());
      assertHonest(report, receiver);
      assertThat(total(report, "planned")).isEqualTo(10_000);
      assertThat(report.at("/agents/0/unknown").asLong()).isPositive();
      assertThat(events(report)).contains("agent-1 was lost", "agent-2 is back");
      assertThat(report.at("/timeline/9/sent").asLong()).isEqualTo(1000);
    }
  }

  @Test
  void aJoinerTakesAShareAndALeaverHandsItsOwnBack() {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready()) {
      ReceiverProcess receiver = fleet.receiver();
      Child start = fleet.start("start --agents all --duration 5m" + LOAD + receiver.url());
      receiver.awaitCount(1);
      fleet.agent("--weight 3");
      start.awaitOutput("agent-2 joined");
      fleet.agents().get(0).signal("TERM");
      assertThat(fleet.agents().get(0).process().finish().exit()).isZero();
      receiver.awaitCount(receiver.count() + 500);
      start.signal("TERM");

      JsonNode report = json(start.finish());
      assertExact(report, receiver, total(report, "planned"));
      assertThat(report.get("agents").findValuesAsText("state"))
          .containsExactly("left", "finished");
    }
  }
}
