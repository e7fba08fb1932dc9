package io.loadctl.acceptance.start;

import static io.loadctl.testkit.Loadctl.json;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Receiver;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A run that meets a limit of its own machine says so. {@link StartIT} has the slow target. */
class LimitsIT {
  @TempDir Path home;

  @Test
  void anAgentThatLacksProcessorTimeIsNamedAndTheTargetIsNotBlamed() {
    // Two thousand draws for each message of a few bytes: no core makes a million of those.
    String costly = "--pattern repeat(2000,2000,lognormal(9,1)) --truncate 40 --framing lf";
    try (Receiver receiver = Receiver.tcp()) {
      Child.Result result =
          new Loadctl(home)
              .line(
                  "start --json --rate 1M --duration 2s " + costly + " --target " + receiver.url());

      JsonNode report = json(result);
      assertThat(result.exit()).isEqualTo(3);
      assertThat(report.get("limited_by").asText()).isEqualTo("generator");
      assertThat(report.get("verdict").asText()).contains("agent-1");
    }
  }

  @Test
  void aFullDiskIsNamedAndCostsNeitherTheReportNorTheHistory() {
    Programs.requireRoot("mount a small disk");
    String script =
        """
        mkdir data && mount -t tmpfs -o size=4m none data
        "$@" start --count 10 --name before --quiet >/dev/null
        cat /dev/zero >data/ballast 2>/dev/null || true
        "$@" start --count 10 --name during --quiet || true
        rm data/ballast
        "$@" runs
        """;
    ProcessBuilder command = new Loadctl(home).command();
    command.command().addAll(0, List.of("unshare", "--mount", "sh", "-ec", script, "sh"));

    Child.Result result = Child.run(command);
    assertThat(result.err()).contains("full").doesNotContain("\tat ");
    assertThat(result.out()).startsWith("PASSED").contains("before");
    assertThat(result.exit()).isZero();
  }
}
