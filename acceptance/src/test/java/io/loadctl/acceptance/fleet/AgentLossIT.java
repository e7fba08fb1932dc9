package io.loadctl.acceptance.fleet;

import static io.loadctl.acceptance.fleet.Outcomes.LOAD;
import static io.loadctl.acceptance.fleet.Outcomes.assertExact;
import static io.loadctl.acceptance.fleet.Outcomes.assertHonest;
import static io.loadctl.acceptance.fleet.Outcomes.events;
import static io.loadctl.acceptance.fleet.Outcomes.total;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.Receiver;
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
  void anAgentThatRejoinsAfterItsLeaseCountsOnce() {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "--lease 3s").agents(3).ready();
        Receiver receiver = Receiver.tcp()) {
      Child start =
          fleet.start("start --agents all --min-agents 2 --duration 5m" + LOAD + receiver.url());
      receiver.awaitCount(1);
      fleet.agents().get(0).signal("STOP");
      start.awaitOutput("agent-1 was lost");
      fleet.agents().get(0).signal("CONT");
      fleet.until(() -> sendingConnections(receiver) == 4);
      fleet.agents().subList(0, 2).forEach(Node::kill);

      assertThat(json(start.finish()).get("verdict").asText())
          .contains("2 of 3 agents lost contact");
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

  @Test
  void anAgentThatJoinsWhileTheTargetIsDownSendsOnceItIsBack() {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready()) {
      Child start;
      int port;
      try (Receiver first = Receiver.tcp()) {
        port = first.port();
        start = fleet.start("start --agents all --duration 5m" + LOAD + first.url());
        first.awaitCount(1);
      }
      fleet.agent("");
      fleet.until(() -> fleet.logs().contains("agent agent-2 connected"));
      // Three more progress lines, so that its first attempt to connect is over.
      long lines = start.err().lines().count();
      fleet.until(() -> start.err().lines().count() > lines + 3);

      try (Receiver second = Receiver.tcp("127.0.0.1", port)) {
        fleet.until(() -> sendingConnections(second) == 2);
        start.signal("TERM");

        assertThat(json(start.finish()).at("/agents/1/sent").asLong()).isPositive();
      }
    }
  }

  @Test
  void whatALeaverHasLeftOfACountAtRateMaxGoesToTheOtherAgent() {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(2).ready();
        Receiver receiver = Receiver.tcp()) {
      // So that both agents still hold most of their shares when one leaves.
      receiver.stall();
      Child start =
          fleet.start(
              "start --agents 2 --rate max --count 200000 --size 500" + LOAD + receiver.url());
      Loadctl.awaitSecond(start, 1);
      fleet.agents().get(0).signal("TERM");
      start.awaitOutput("agent-1 is leaving");
      receiver.resume();

      Child.Result result = start.finish();
      assertThat(total(json(result), "sent")).as("exit %d", result.exit()).isEqualTo(200_000);
      assertThat(json(result).at("/agents/0/sent").asLong()).isLessThan(100_000);
      assertThat(result.exit()).isZero();
      receiver.awaitCount(200_000);
      assertThat(receiver.count()).isEqualTo(200_000);
    }
  }

  @Test
  void aKilledAgentMakesTheFiguresOfARunAtRateMaxLowerBounds() {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "--lease 5s").agents(2).ready();
        Receiver receiver = Receiver.tcp()) {
      Child start =
          fleet.start("start --agents 2 --rate max --duration 3s --target " + receiver.url());
      receiver.awaitCount(1000);
      receiver.stall();
      fleet.agents().get(0).kill();
      Loadctl.awaitSecond(start, 3);
      receiver.resume();

      assertThat(start.finish().out()).containsPattern("(?m)^planned .* at least");
    }
  }

  private static long sendingConnections(Receiver receiver) {
    return receiver.perConnection().stream().filter(lines -> lines > 0).count();
  }
}
