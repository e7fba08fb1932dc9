package io.loadctl.acceptance.compare;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Two real runs of one name, of which the second loses half of its messages. */
@Slow
class CompareIT {
  @TempDir static Path home;
  private static Loadctl loadctl;
  private static Child.Result fast;
  private static Child.Result slow;

  @BeforeAll
  static void runTwice() throws IOException {
    loadctl = new Loadctl(home);
    String both =
        "start --name nightly --baseline last-passed --no-thresholds --json --drain 500ms --target file:seen.log --verify file:seen.log";
    Files.createFile(home.resolve("seen.log"));
    fast = loadctl.line(both + " --rate 5000 --count 2000 --report fast.html");
    slow = loadctl.line(both + " --rate 20 --count 10 --target file:unseen.log --report slow.json");
  }

  @Test
  void theFirstRunOfANameHasNoBaselineAndPasses() {
    assertThat(fast.exit()).as(fast.err()).isZero();
    assertThat(Loadctl.json(fast).at("/thresholds/0/detail").asText()).contains("none yet");
  }

  @Test
  void aRegressionAgainstTheLastPassedRunExitsWithThree() {
    JsonNode report = Loadctl.json(slow);

    assertThat(slow.exit()).isEqualTo(3);
    assertThat(report.get("verdict").asText()).contains("baseline");
    assertThat(report.at("/thresholds/1/rule").asText()).isEqualTo("loss<=baseline+10%");
    assertThat(report.at("/thresholds/1/detail").asText())
        .isEqualTo("50%, against 0% in " + idOf(fast));
    assertThat(report.at("/thresholds/0/passed").asBoolean()).as("a lower planned rate").isTrue();
  }

  @Test
  void aBaselineThatDoesNotExistIsRefusedBeforeAnyLoad() {
    try (Receiver target = Receiver.tcp()) {
      Child.Result result =
          loadctl.line("start --count 5 --baseline nobody --target " + target.url());

      assertThat(result.exit()).isEqualTo(2);
      assertThat(result.err()).contains("--baseline", "nobody");
      assertThat(target.count()).isZero();
    }
  }

  @Test
  void twoRunsStandSideBySideWithWhatDiffersInTheirSpecs() throws IOException {
    Files.writeString(home.resolve("nightly"), "a script that has the run's name");

    Child.Result result = loadctl.run("compare", idOf(fast), "nightly");

    assertThat(result.exit()).isZero();
    assertThat(result.out())
        .startsWith(
            "B (%s) failed, and is worse than A (%s) in loss".formatted(idOf(slow), idOf(fast)))
        .containsPattern("B +" + idOf(slow) + " +nightly +\\S+ +failed")
        .containsPattern("sent +2,000 +10 +-99.5%")
        .containsPattern("rate +5000 +20\n")
        .doesNotContain("drain");
  }

  @Test
  void reportFilesAreComparedAndCheckExitsWithThree() {
    Child.Result result = loadctl.line("compare fast.html slow.json --check --json");

    assertThat(result.exit()).isEqualTo(3);
    assertThat(Loadctl.json(result).at("/a/id").asText()).isEqualTo(idOf(fast));
    assertThat(Loadctl.json(result).get("regressed").asBoolean()).isTrue();
    assertThat(loadctl.line("compare latest fast.html --check").exit()).isZero();
  }

  @Test
  void aMissingFileIsBadInput() {
    Child.Result result = loadctl.line("compare fast.html gone.json");

    assertThat(result.exit()).isEqualTo(2);
    assertThat(result.err()).startsWith("error: gone.json");
  }

  private static String idOf(Child.Result run) {
    return Loadctl.json(run).get("id").asText();
  }
}
