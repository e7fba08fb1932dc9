package io.loadctl.acceptance.fleet;

import static io.loadctl.acceptance.fleet.Outcomes.LOAD;
import static io.loadctl.acceptance.fleet.Outcomes.assertHonest;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Node;
import io.loadctl.testkit.ReceiverProcess;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** Packets vanish silently between network namespaces. */
@Slow
@Isolated
class PartitionIT {
  private static final int PERIOD_S = 5;

  @TempDir Path home;

  @Test
  void anAgentThatIsCutOffStopsByItself() {
    try (Fleet fleet = Fleet.inNamespaces(home).coordinators(1, "--lease 3s").agents(1).ready()) {
      ReceiverProcess receiver = fleet.receiver();
      Child start = fleet.start("start --agents 1 --duration 5m" + LOAD + receiver.url());
      receiver.awaitCount(500);
      fleet.cutOff(fleet.agents().get(0));
      long dueBefore = receiver.count() + 1000;
      fleet.until(() -> receiver.openConnections() == 0);

      assertThat(receiver.count()).as("no more than a lease's worth").isLessThan(dueBefore + 3000);
      Child.Result result = start.finish();
      assertThat(result.exit()).isOne();
      assertThat(json(result).get("verdict").asText()).contains("no agent remains");
      assertHonest(json(result), receiver);
    }
  }

  @Test
  void aScheduleFiresOncePerDueTimeThroughAKillAndAPartition() {
    try (Fleet fleet = Fleet.inNamespaces(home).coordinators(3, "").agents(1).ready()) {
      ReceiverProcess receiver = fleet.receiver();
      List<String> add =
          List.of(
              ("schedule add often --overlap allow --agents 1 --count 100" + LOAD + receiver.url())
                  .split(" "));
      ProcessBuilder command = fleet.command(add.toArray(String[]::new));
      command.command().addAll(List.of("--cron", "*/" + PERIOD_S + " * * * * *"));
      assertThat(Child.run(command).exit()).isZero();
      receiver.awaitCount(100);

      Node killed = fleet.leader();
      killed.kill();
      Node cut = fleet.leaderAfter(killed);
      killed.restart();
      fleet.until(() -> fleet.run("schedule list --coordinator " + killed.address()).exit() == 0);
      fleet.cutOff(cut);
      fleet.leaderAfter(cut);
      Child.Result alone =
          fleet.run("start --agents 1 --coordinator " + cut.address() + LOAD + receiver.url());
      assertThat(alone.exit()).as("%s", alone).isOne();
      fleet.heal();
      fleet.until(() -> fleet.run("schedule list --coordinator " + cut.address()).exit() == 0);
      receiver.awaitCount(receiver.count() + 100);
      fleet.json("schedule pause often");
      fleet.until(() -> firings(fleet).findValuesAsText("outcome").stream().allMatch(this::isOver));

      List<Long> due =
          firings(fleet).findValuesAsText("due").stream()
              .map(time -> Instant.parse(time).getEpochSecond())
              .toList();
      assertThat(due)
          .as("%s", firings(fleet))
          .isEqualTo(
              LongStream.iterate(due.get(0), time -> time - PERIOD_S)
                  .limit(due.size())
                  .boxed()
                  .toList());
      JsonNode runs = fleet.json("runs");
      assertThat(runs.findValuesAsText("id"))
          .containsAll(firings(fleet).findValuesAsText("run_id"));
      assertThat(runs).allMatch(run -> run.at("/totals/sent").asLong() == 100, "sent its count");
      assertThat(receiver.count()).isEqualTo(100L * runs.size());
    }
  }

  private boolean isOver(String outcome) {
    return !List.of("queued", "starting", "running").contains(outcome);
  }

  private static JsonNode firings(Fleet fleet) {
    return fleet.json("schedule list").at("/0/firings");
  }
}
