package io.loadctl.acceptance.start;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child.Result;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Receiver;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What is refused before any load, because it would mislead or destroy something. */
class RefusalsIT {
  @TempDir Path home;

  @Test
  void linesThatBeginWithADigitNeedAChosenFramingOverTcp() throws IOException {
    Files.writeString(home.resolve("a.log"), "2026-01-01 one\n2026-01-01 two\n");
    try (Receiver receiver = Receiver.tcp()) {
      String start = "start --replay a.log --format raw --count 2 --target " + receiver.url();

      assertRefused(start, "--framing octet");
      assertThat(new Loadctl(home).line(start + " --framing lf").exit()).isZero();
      assertThat(
              new Loadctl(home).line("logload -l 42 --count 1 --target " + receiver.url()).exit())
          .isZero();
    }
  }

  @ParameterizedTest
  @ValueSource(strings = {"--sink-fault 50s..60s:refuse", "--at 50s:true"})
  void aDrillAfterTheEndIsRefused(String drill) {
    assertRefused("start --duration 3s " + drill, "it begins at 50s, but the load ends at 3s");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "start --shape-file day.csv --report day.csv",
        "start --replay day.csv --report link.csv",
        "start --replay day.csv --target file:./day.csv",
        "start --target tcp://127.0.0.1:1 --verify file:day.csv --report day.csv",
        "capacity --replay day.csv --report day.csv",
        "learn --output day.csv day.csv"
      })
  void anOutputThatIsAnInputIsRefused(String command) throws IOException {
    Path day = Files.writeString(home.resolve("day.csv"), "time,rate\n0,10\n1,10\n");
    Files.createSymbolicLink(home.resolve("link.csv"), day);

    assertRefused(command, "this command also uses that file");
    assertThat(day).hasContent("time,rate\n0,10\n1,10\n");
  }

  @Test
  void learnReplacesOnlyAScenarioOrAnEmptyFileAndKeepsItsMode() throws IOException {
    Path log = Files.writeString(home.resolve("a.log"), "error: disk full\n");
    Files.writeString(home.resolve("b.log"), "one line\n");
    assertRefused("learn --output a.log b.log", "is not a scenario");
    assertThat(log).hasContent("error: disk full\n");

    Path output =
        Files.createFile(
            home.resolve("out.yaml"),
            PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
    for (int time = 0; time < 2; time++) {
      assertThat(new Loadctl(home).line("learn --output out.yaml b.log").exit()).isZero();
    }
    assertThat(output).content().contains("pattern");
    assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(output)))
        .isEqualTo("rw-------");
  }

  private void assertRefused(String command, String reason) {
    Result result = new Loadctl(home).line(command);
    assertThat(result.err()).contains(reason);
    assertThat(result.exit()).isEqualTo(2);
  }
}
