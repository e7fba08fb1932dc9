package io.loadctl.acceptance.start;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** When the command itself meets trouble, it says so, and its exit code agrees. */
class NoSilentFailureIT {
  private Loadctl loadctl;

  @BeforeEach
  void home(@TempDir Path home) {
    loadctl = new Loadctl(home);
  }

  @ParameterizedTest
  @ValueSource(strings = {"start --count 10 --json", "presets"})
  void outputThatIsLostFailsTheCommand(String line) {
    Programs.requireFile(Path.of("/dev/full"));
    Child.Result result = shell("\"$@\" " + line + " >/dev/full");

    assertThat(result.err()).contains("error: cannot write to standard output");
    assertThat(result.exit()).isEqualTo(1);
  }

  @Test
  void aReaderThatLeavesEarlyIsNoFailure() {
    Child.Result result = shell("{ \"$@\" manual; echo \"exit $?\" >&2; } | true");

    assertThat(result.err()).isEqualTo("exit 0\n");
  }

  @Test
  void aKilledRunIsInTheHistoryAsFailedAndALivingOneIsLeftAlone() {
    try (Receiver receiver = Receiver.tcp()) {
      String line = "start --name victim --rate 100 --duration 5m --target " + receiver.url();
      try (Child run = loadctl.start(line.split(" "))) {
        Loadctl.awaitSecond(run, 2);
        assertThat(json(loadctl.line("runs --json"))).isEmpty();
      }

      JsonNode report = json(loadctl.line("report victim --json"));
      JsonNode totals = report.get("totals");
      assertThat(report.get("state").asText()).isEqualTo("failed");
      assertThat(report.get("verdict").asText()).contains("was killed", "at least");
      assertThat(totals.get("sent").asLong()).isBetween(1L, receiver.count());
      assertThat(
              List.of("sent", "failed", "skipped", "unknown").stream()
                  .mapToLong(name -> totals.get(name).asLong())
                  .sum())
          .isEqualTo(totals.get("planned").asLong());
      assertThat(loadctl.home().resolve("data/live")).isEmptyDirectory();
    }
  }

  @Test
  void aReportThatADamagedHistoryRefusesIsSaidToBeNotKept() throws IOException {
    Path data = Files.createDirectories(loadctl.home().resolve("data"));
    Files.writeString(data.resolve("history.db"), "not a database ".repeat(100));

    Child.Result result = loadctl.line("start --count 10");

    assertThat(result.out()).startsWith("PASSED");
    assertThat(result.err()).contains("the report was not kept").doesNotContain("for now");
  }

  @Test
  void aPipeThatStaysOpenIsNamedAsWhatItWaitsFor() throws IOException {
    try (Child run = loadctl.start("start", "--replay", "-", "--dry-run")) {
      run.stdin().write("one line\n".getBytes());
      run.stdin().flush();
      run.awaitOutput("waiting for the end of standard input");

      assertThat(run.finish().exit()).isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"nosuch --help", "schedule nosuch --help"})
  void helpForAnUnknownCommandIsBadInput(String line) {
    Child.Result result = loadctl.line(line);

    assertThat(result.err()).contains("unknown command nosuch");
    assertThat(result.exit()).isEqualTo(2);
  }

  @Test
  void runningOutOfMemoryIsAFailureAndNotAMissedThreshold() {
    ProcessBuilder command = loadctl.command("start", "--agents", "5000", "--count", "10");
    Path options = Programs.projectRoot().resolve("deploy/release/lib/jvm.options");
    command.command().addAll(1, List.of("@" + options, "-Xms18m", "-Xmn2m", "-Xmx18m"));

    Child.Result result = Child.run(command);

    assertThat(result.err()).contains("error: out of memory");
    assertThat(result.exit()).isEqualTo(1);
  }

  private Child.Result shell(String script) {
    ProcessBuilder command = loadctl.command();
    command.command().addAll(0, List.of("sh", "-c", script, "sh"));
    return Child.run(command);
  }
}
