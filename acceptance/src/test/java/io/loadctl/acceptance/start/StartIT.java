package io.loadctl.acceptance.start;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The main job on the embedded cluster. Deep buckets keep the counts exact on a busy machine. */
class StartIT {
  private Loadctl loadctl;

  @BeforeEach
  void install(@TempDir Path home) {
    loadctl = new Loadctl(home);
  }

  @Test
  void theMainJobIsVerifiedByTheBuiltInSinkAndKeptInHistory() {
    Result run =
        loadctl.line(
            "start --agents 40 --rate 200000 --duration 2s --burst 30s --no-thresholds --name main");
    assertThat(run.exit()).as(run.err()).isZero();
    assertThat(run.out())
        .startsWith("PASSED")
        .containsPattern("received +400,000 +none lost, no duplicates");
    assertThat(run.err()).contains("40 agents -> the built-in sink");
    JsonNode report = json(loadctl.line("report main --json"));
    assertThat(report.get("agents").findValuesAsText("sent")).hasSize(40).containsOnly("10000");
    assertBalanced(report);
    assertThat(json(loadctl.line("runs --json")).findValuesAsText("id"))
        .containsExactly(report.get("id").asText());
  }

  @ParameterizedTest
  @CsvSource({
    "--agents 40 --rate 10 --duration 1s, 10",
    "--agents 7 --count 100003 --rate 200k, 100003",
    "--rate 0.5 --duration 2s, 1",
    "--agents 3 --rate max --count 50001, 50001",
    "--agents 3 --rate-per-agent 100 --duration 1s, 300"
  })
  void anIndependentReceiverCountsWhatThePlanAndTheReportSay(String flags, long expected)
      throws IOException {
    try (Receiver receiver = Receiver.tcp()) {
      JsonNode report =
          json(loadctl.line("start --json --burst 30s " + flags + " --target " + receiver.url()));
      receiver.awaitCount(expected);
      assertThat(
              List.of(
                  receiver.count(),
                  report.at("/totals/sent").asLong(),
                  report.at("/totals/planned").asLong()))
          .containsOnly(expected);
      assertThat(report.at("/totals/bytes").asLong()).isEqualTo(receiver.bytes());
      assertThat(report.has("delivery")).isFalse();
      assertBalanced(report);
    }
  }

  @Test
  void aSeedGivesWhatPreviewShowsOnAnyNumberOfAgents() {
    String content = " --seed 5 --count 500 --pattern (seq,[\"a\",\"b\"],words(1,4)) --framing lf";
    Result sent = loadctl.line("start --agents 7 --rate 5k --target stdout:" + content);
    assertThat(sent.out().lines())
        .hasSize(500)
        .containsExactlyInAnyOrderElementsOf(
            loadctl.line("preview" + content).out().lines().toList());
  }

  @Test
  void aReplayFromStandardInputSendsEachLineOnce() throws IOException {
    List<String> lines = IntStream.range(0, 999).mapToObj(n -> "line " + n).toList();
    Path input = Files.write(loadctl.home().resolve("in.log"), lines);
    ProcessBuilder command =
        loadctl.command("start --agents 4 --rate 5k --replay - --target stdout:".split(" "));
    assertThat(Child.run(command.redirectInput(input.toFile())).out().lines())
        .containsExactlyInAnyOrderElementsOf(lines);
  }

  @Test
  void controlCStopsTheRunAndStillPrintsItsReport() throws IOException {
    try (Receiver receiver = Receiver.tcp();
        Child start =
            loadctl.start(
                ("start --agents 3 --duration 1m --json --target " + receiver.url()).split(" "))) {
      receiver.awaitCount(100);
      start.signal("TERM");
      Result result = start.finish();
      assertThat(result.exit()).isEqualTo(130);
      assertThat(json(result).get("state").asText()).isEqualTo("stopped");
      receiver.awaitCount(json(result).at("/totals/sent").asLong());
      assertThat(receiver.count()).isEqualTo(json(result).at("/totals/sent").asLong());
      assertBalanced(json(result));
    }
  }

  @ParameterizedTest
  @CsvSource({"true", "false"})
  void aTargetThatDiesOrStopsReadingGivesABalancedLedgerAndExit3(boolean dies) throws IOException {
    try (Receiver receiver = Receiver.tcp();
        Child start =
            loadctl.start(
                ("start --rate 20k --size 1000 --duration 3s --target-wait 3s --json --target "
                        + receiver.url())
                    .split(" "))) {
      receiver.awaitCount(100);
      if (dies) {
        receiver.close();
      } else {
        receiver.stall();
      }
      Result result = start.finish();
      assertThat(result.exit()).as(result.err()).isEqualTo(3);
      assertThat(json(result).get("limited_by").asText()).isEqualTo("target");
      assertThat(json(result).at("/totals/planned").asLong()).isEqualTo(60_000);
      assertBalanced(json(result));
    }
  }

  @Test
  void whatCannotBeReachedIsNamedWithItsReason() {
    String closed = "127.0.0.1:" + Ports.free();
    Result target = loadctl.line("start --agents 2 --target tcp://" + closed);
    assertThat(target.exit()).isOne();
    assertThat(target.err()).contains(closed, "connection refused", "agent-2");
    Result coordinator =
        loadctl.line("start --agents 2 --target tcp://" + closed + " --coordinator " + closed);
    assertThat(coordinator.exit()).isOne();
    assertThat(coordinator.err()).contains("coordinator at " + closed, "refused");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "start --rat 5 | unknown flag --rat; did you mean --rate",
        "start --rate fast | --rate: \"fast\" is not a rate",
        "start --pattern (seq | --pattern, column 5",
        "start --target logs:514 | --target: \"logs:514\" is not a URL",
        "start --detach | --detach needs --coordinator",
        "start --report run.pdf | run.pdf",
        "stop latest | stop needs --coordinator",
        "strat | unknown command strat"
      })
  void badInputExits2WithOneMessage(String line, String message) {
    Result result = loadctl.line(line);
    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.out()).isEmpty();
    assertThat(result.err()).startsWith("error: ").contains(message).doesNotContain("\tat ");
  }

  @Test
  void aDryRunCountsWithoutConnecting() {
    JsonNode plan =
        json(
            loadctl.line(
                "start --dry-run --json --agents 4 --rate 1k --size 99 --pattern x --target tcp://127.0.0.1:"
                    + Ports.free()));
    assertThat(plan.get("agents")).hasSize(4);
    assertThat(plan.get("messages").asLong()).isEqualTo(10_000);
    assertThat(plan.get("bytes").asLong()).isEqualTo(1_000_000);
  }

  private static void assertBalanced(JsonNode report) {
    for (JsonNode row : report.get("agents")) {
      assertThat(row.get("planned").asLong())
          .isEqualTo(
              List.of("sent", "failed", "skipped", "unknown").stream()
                  .mapToLong(column -> row.get(column).asLong())
                  .sum());
    }
    for (String column : List.of("planned", "sent", "failed", "skipped", "bytes")) {
      for (String rows : List.of("agents", "timeline")) {
        assertThat(report.get(rows).findValues(column).stream().mapToLong(JsonNode::asLong).sum())
            .as("%s in %s", column, rows)
            .isEqualTo(report.get("totals").get(column).asLong());
      }
    }
  }
}
