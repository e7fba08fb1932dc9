package io.loadctl.acceptance.fleet;

import static io.loadctl.acceptance.fleet.Outcomes.LOAD;
import static io.loadctl.acceptance.fleet.Outcomes.assertExact;
import static io.loadctl.acceptance.fleet.Outcomes.assertHonest;
import static io.loadctl.acceptance.fleet.Outcomes.events;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.ReceiverProcess;
import io.loadctl.testkit.Slow;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** Coordinators die. What that does to each second's rate is for {@code bench/run failover}. */
@Slow
@Isolated
class FailoverIT {
  @Test
  void aRunOutlivesItsLeaderAndTheHistoryOutlivesThemAll(@TempDir Path home) {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(3, "").agents(2).ready()) {
      JsonNode first = killTheLeaderDuringARun(fleet);

      fleet.json("schedule add kept --cron @yearly --agents 1 --target tcp://127.0.0.1:9");
      ReceiverProcess receiver = fleet.receiver();
      fleet.run("start --detach --name cut --agents 2 --duration 5m" + LOAD + receiver.url());
      receiver.awaitCount(500);
      fleet.coordinators().forEach(Node::kill);
      fleet.until(() -> receiver.openConnections() == 0);
      fleet.coordinators().forEach(Node::restart);
      fleet.ready();

      JsonNode cut = fleet.json("wait cut");
      assertThat(cut.get("state").asText()).isEqualTo("failed");
      assertThat(cut.get("verdict").asText()).contains("interrupted");
      assertHonest(cut, receiver);
      assertThat(fleet.json("report " + first.get("id").asText())).isEqualTo(first);
      assertThat(fleet.json("schedule list").at("/0/name").asText()).isEqualTo("kept");
    }
  }

  @Test
  void seriesAndEventsFromBeforeAndAfterAChangeOfLeaderAreInTheReport(@TempDir Path home) {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(3, "").agents(1).ready()) {
      String watch = "pid:" + ProcessHandle.current().pid();
      String line = "start --agents 1 --rate 100 --duration 20s --no-thresholds --json --watch ";
      ProcessBuilder command =
          fleet.command(Fleet.words(line + watch + " --target " + fleet.receiver().url()));
      Path ran = home.resolve("ran");
      command.command().addAll(List.of("--at=0s: true", "--at=4s: touch " + ran, "--at=19s: echo"));
      try (Child start = Child.start(command)) {
        fleet.until(() -> Files.exists(ran));
        fleet.leader().kill();

        JsonNode report = json(start.finish());
        assertThat(events(report)).contains("another coordinator took over");
        assertThat(report.get("events").findValuesAsText("program"))
            .containsExactly("true", "touch", "echo");
        assertThat(report.at("/timeline/1/series")).isNotEmpty();
        assertThat(report.at("/timeline/18/series")).isNotEmpty();
        assertThat(report.path("notes").toString()).doesNotContain("stopped reporting");
      }
    }
  }

  private static JsonNode killTheLeaderDuringARun(Fleet fleet) {
    ReceiverProcess receiver = fleet.receiver();
    Child start = fleet.start("start --agents 2 --rate 2k --duration 12s" + LOAD + receiver.url());
    receiver.awaitCount(1000);
    fleet.leader().kill();

    Child.Result result = start.finish();
    assertThat(result.exit()).as(result.err() + fleet.logs()).isZero();
    assertExact(json(result), receiver, 24_000);
    assertThat(events(json(result))).contains("another coordinator took over");
    return json(result);
  }
}
