package io.loadctl.acceptance.imitate;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Receiver;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The three examples that logload publishes, but for their host and port. */
class LogloadIT {
  @TempDir Path directory;

  @Test
  void elementsAreJoinedWithNothingAndAChoiceIsCycled() {
    List<String> lines =
        untilInterrupted("([\"INFO\", \"DEBUG\"], \": foobar user \", randword, \"logged in\")");

    assertThat(lines).allMatch(line -> line.matches("(INFO|DEBUG): foobar user [a-z]+logged in"));
    assertThat(lines.subList(0, 100)).filteredOn(line -> line.startsWith("INFO")).hasSize(50);
  }

  @Test
  void bareTextIsSentAsItStands() {
    assertThat(untilInterrupted("yada yada")).containsOnly("yada yada");
  }

  @Test
  void theTimestampHasSixDigitsAndNoZone() {
    List<String> lines =
        untilInterrupted(
            "(\"<13>\", timestamp, \" mymachine \", [\"postmaster[14333]\", \"httpd[17663]\"],"
                + " \": Oww, i must terminate!\")");

    String expected =
        "<13>\\d{4}-\\d\\d-\\d\\dT\\d\\d:\\d\\d:\\d\\d\\.\\d{6} mymachine"
            + " (postmaster\\[14333]|httpd\\[17663]): Oww, i must terminate!";
    assertThat(lines).allMatch(line -> line.matches(expected));
  }

  @Test
  void agentsShareTheCountAndAPatternsOwnNewlineIsNotDoubled() {
    try (Receiver receiver = Receiver.tcp().keeping()) {
      String flags = "logload -l (\"a\",\"\\n\") -r 5000 --count 500 --agents 4 -H 127.0.0.1 -p ";
      Child.Result result = new Loadctl(directory).line(flags + receiver.port());

      receiver.awaitCount(500);
      assertThat(receiver.messages()).as("%s", result).hasSize(500).containsOnly("a");
      assertThat(receiver.perConnection()).hasSize(4);
    }
  }

  @Test
  void aClosedPortIsAnErrorThoughTheRunHasNoEnd() {
    Child.Result result =
        new Loadctl(directory).line("logload -l a -H 127.0.0.1 -p " + Ports.free());

    assertThat(result.exit()).isEqualTo(1);
    assertThat(result.err()).containsIgnoringCase("connection refused");
  }

  private List<String> untilInterrupted(String pattern) {
    try (Receiver receiver = Receiver.tcp().keeping();
        Child logload =
            new Loadctl(directory)
                .start("logload", "-l", pattern, "-H", "127.0.0.1", "-p", "" + receiver.port())) {
      receiver.awaitCount(100);
      logload.signal("TERM");
      Child.Result result = logload.finish();

      assertThat(result.exit()).as("%s", result).isEqualTo(130);
      long sent =
          Long.parseLong(
              result.out().replaceFirst("(?s).*\nsent +([\\d,]+).*", "$1").replace(",", ""));
      receiver.awaitCount(sent);
      assertThat(receiver.count()).isEqualTo(sent);
      return receiver.messages();
    }
  }
}
