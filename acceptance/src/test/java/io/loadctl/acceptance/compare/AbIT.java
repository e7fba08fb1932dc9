package io.loadctl.acceptance.compare;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class AbIT {
  private static final String LOAD = "count: 20\nrate: 1000\nburst: 1m\n";

  @TempDir Path home;
  private Loadctl loadctl;

  @BeforeEach
  void writeScenario() throws IOException {
    loadctl = new Loadctl(home);
    Files.writeString(home.resolve("load.yaml"), LOAD);
  }

  @Test
  void aSideThatLosesHalfOfItsMessagesIsWorseInEveryOutput() throws IOException {
    Files.createFile(home.resolve("seen.log"));
    Files.writeString(home.resolve("a.yaml"), LOAD + "target: file:seen.log\n");
    Files.writeString(home.resolve("b.yaml"), LOAD + "target: [file:seen.log, file:unseen.log]\n");

    Child.Result result =
        loadctl.run(
            "ab",
            "a.yaml",
            "b.yaml",
            "--rounds=2",
            "--verify=file:seen.log",
            "--drain=500ms",
            "--json",
            "--report=ab.md",
            "--report=ab.xml",
            "--report=ab.html",
            "--before-a",
            "PASSWORD=hunter2 echo A | tee -a order",
            "--before-b",
            "echo B >> order");

    JsonNode report = Loadctl.json(result);
    assertThat(result.exit()).as(result.err()).isEqualTo(3);
    assertThat(report.get("judgement").asText()).isEqualTo("worse");
    assertThat(Files.readAllLines(home.resolve("order")))
        .containsExactly("A", "B", "A", "B", "B", "A");
    List<String> seeds = report.get("runs").findValuesAsText("seed");
    assertThat(seeds)
        .containsExactly(
            seeds.get(0), seeds.get(0), seeds.get(2), seeds.get(2), seeds.get(4), seeds.get(4));
    assertThat(seeds.get(2)).isNotEqualTo(seeds.get(4));
    assertThat(report.get("differences").findValuesAsText("setting")).containsExactly("target");
    assertThat(result.err()).contains("round 2 of 2, side A");
    assertThat(home.resolve("ab.md"))
        .content()
        .contains("| loss | 0% | 50% | - | - | worse |", "round 2, B, run ");
    assertThat(home.resolve("ab.xml")).content().contains("<failure message=\"A 0%, B 50%");
    assertThat(home.resolve("ab.html"))
        .content()
        .contains(report.get("verdict").asText())
        .doesNotContain("hunter2");
  }

  @Test
  void onAFleetCtrlCKeepsTheFinishedRounds() throws IOException {
    // The fourth run of A is that of round 3.
    Path before =
        Files.writeString(
            home.resolve("before.sh"),
            "echo >>\"$0.n\"; [ $(wc -l <\"$0.n\") -lt 4 ] || { echo waiting; sleep 600; }");
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready();
        Receiver target = Receiver.tcp()) {
      String load = home.resolve("load.yaml").toString();
      try (Child ab =
          Child.start(
              fleet.command(
                  "ab",
                  load,
                  load,
                  "--agents=1",
                  "--json",
                  "--target",
                  target.url(),
                  "--before-a",
                  "sh " + before))) {
        ab.awaitOutput("waiting").signal("INT");
        Child.Result result = ab.finish();

        JsonNode report = Loadctl.json(result);
        assertThat(result.exit()).isEqualTo(130);
        assertThat(report.get("rounds").asInt()).isEqualTo(2);
        assertThat(report.at("/figures/0/interval_percent")).hasSize(2);
        assertThat(report.get("verdict").asText())
            .endsWith("only 2 of 8 rounds count; it was interrupted");
        target.awaitCount(6 * 20);
        assertThat(target.count()).isEqualTo(6 * 20);
      }
    }
  }

  @Test
  void aSideThatCannotRunEndsItInTheWarmUp() {
    Child.Result result =
        loadctl.line("ab load.yaml load.yaml --target tcp://127.0.0.1:" + Ports.free());

    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.out()).contains("the warm-up of A failed");
    assertThat(result.err()).doesNotContain("side B");
  }

  @Test
  void noLoadIsSentAfterAMistakeInBOrACommandThatFailed() throws IOException {
    Files.writeString(home.resolve("bad.yaml"), "rate: 5\nduration: forever\n");
    try (Receiver target = Receiver.tcp()) {
      Child.Result mistake = loadctl.line("ab load.yaml bad.yaml --target " + target.url());
      Child.Result command =
          loadctl.line("ab load.yaml load.yaml --before-a false --target " + target.url());

      assertThat(mistake.exit()).isEqualTo(2);
      assertThat(mistake.err()).contains("cannot be forever");
      assertThat(command.exit()).isEqualTo(1);
      assertThat(command.err()).contains("--before-a failed with exit code 1");
      assertThat(target.count()).isZero();
    }
  }
}
