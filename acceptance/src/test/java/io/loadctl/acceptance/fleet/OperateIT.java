package io.loadctl.acceptance.fleet;

import static io.loadctl.acceptance.fleet.Outcomes.LOAD;
import static io.loadctl.acceptance.fleet.Outcomes.assertExact;
import static io.loadctl.acceptance.fleet.Outcomes.total;
import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.ReceiverProcess;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestInstance;
import org.junit.jupiter.api.io.TempDir;

/** An operator's commands, on a coordinator and two agents that are processes of their own. */
@TestInstance(TestInstance.Lifecycle.PER_CLASS)
@Slow
class OperateIT {
  private Path home;
  private Fleet fleet;

  @BeforeAll
  void start(@TempDir Path directory) {
    home = directory;
    fleet = Fleet.onLoopback(home).coordinators(1, "--max-rate 50k");
    fleet.agent("--label zone=eu --weight 3");
    fleet.agent("--label zone=us");
    fleet.ready();
  }

  @AfterAll
  void stop() {
    fleet.close();
  }

  @Test
  void aReplayTravelsToTheAgentsAndIsSplitByWeight() throws IOException {
    Files.write(home.resolve("in.log"), IntStream.range(0, 20_000).mapToObj(n -> "#" + n).toList());
    ReceiverProcess receiver = fleet.receiver();
    JsonNode report =
        fleet.json(
            "start --agents 2 --rate 40k --burst 60s --replay in.log --target " + receiver.url());

    assertExact(report, receiver, 20_000);
    assertThat(report.at("/agents/0/sent").asLong()).isBetween(14_900L, 15_100L);
  }

  @Test
  void aDetachedRunIsAdjustedWithinTheFleetsLimitAndStopped() {
    ReceiverProcess receiver = fleet.receiver();
    String flags =
        " --agents all --select zone=us --duration 5m --pattern seq --framing lf --burst 60s";
    String id =
        fleet.run("start --detach --rate 100 --target " + receiver.url() + flags).out().strip();
    receiver.awaitCount(1);

    assertThat(fleet.run("status").out()).contains(id, "running");
    assertRefused("adjust " + id + " --rate 60k", "--max-rate");
    assertRefused("start --rate 50k --target " + receiver.url() + flags, "--max-rate");
    assertThat(fleet.run("adjust latest --rate 3k").exit()).isZero();
    receiver.awaitCount(receiver.count() + 7500);
    assertThat(fleet.run("stop --all").out()).contains(id);

    JsonNode report = json(fleet.run("wait --json " + id));
    assertThat(report.get("state").asText()).isEqualTo("stopped");
    assertThat(report.get("agents").findValuesAsText("name")).containsExactly("agent-2");
    assertThat(report.get("timeline").findValuesAsText("planned")).contains("3000");
    assertExact(report, receiver, total(report, "planned"));
  }

  @Test
  void aScheduleIsListedPausedRunAndRemoved() {
    ReceiverProcess receiver = fleet.receiver();
    String add = "schedule add new-year --cron @yearly --zone Asia/Tokyo --agents 2 --count 70";
    assertThat(json(fleet.run(add + LOAD + receiver.url())).at("/next/0").asText())
        .contains("-01-01T00:00", "+09:00");
    assertThat(fleet.json("schedule pause new-year").get("paused").asBoolean()).isTrue();

    String id = fleet.run("schedule run new-year").out().strip();
    assertExact(fleet.json("wait " + id), receiver, 70);
    fleet.run("schedule remove new-year");
    assertThat(fleet.json("schedule list")).isEmpty();
    assertThat(fleet.json("report new-year").get("id").asText()).isEqualTo(id);
  }

  @Test
  void whatTheFleetCannotDoIsRefusedInWords() {
    String target = " --target tcp://127.0.0.1:9";
    assertRefused("start --agents 3" + target, "3 agents");
    assertRefused("start --agents 1 --select zone=asia" + target, "zone=asia");
    assertRefused("wait nothing", "nothing");
    assertRefused("start --agents 1 --detach --verify file:out.log" + target, "fleet");
    assertRefused("schedule add x --cron @daily --agents 1 --duration forever" + target, "an end");
  }

  private void assertRefused(String line, String reason) {
    Child.Result result = fleet.run(line);
    assertThat(result.exit()).as("%s", result).isIn(1, 2);
    assertThat(result.err()).contains("error: ", reason).doesNotContain("\tat ");
  }
}
