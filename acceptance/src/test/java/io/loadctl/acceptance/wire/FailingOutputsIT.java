package io.loadctl.acceptance.wire;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FailingOutputsIT {
  @TempDir private Path home;

  @Test
  void aClosedPipeEndsTheRunAtOnceWithTheReason() {
    String script =
        """
        loadctl start --rate 1000 --duration 1h --pattern seq --target stdout: | head -1
        exit ${PIPESTATUS[0]}
        """;

    Child.Result result = Child.run(Shell.script(home, script));

    assertThat(result.out()).isEqualTo("0\n");
    assertThat(result.err()).contains("its reader has closed the pipe");
    assertThat(result.exit()).isOne();
  }

  @Slow
  @Test
  void aBlockedPipeHoldsExactlyTheLinesThatCountAsSent() throws IOException {
    String script =
        """
        { loadctl start --quiet --no-thresholds --rate 200k --count 2000 --target-wait 1s \\
            --size 157 --target stdout: --report report.json; touch ended; } |
          { until [ -e ended ]; do sleep 0.1; done; cat; }
        """;

    Child.Result result = Child.run(Shell.script(home, script));

    JsonNode totals =
        new ObjectMapper().readTree(home.resolve("report.json").toFile()).path("totals");
    assertThat(totals.path("sent").asInt()).isBetween(1, 1999);
    assertThat(result.out()).hasSize(158 * totals.path("sent").asInt());
  }

  @Test
  void aReportThatAFullHistoryRefusesIsSaidToBeNotKept() {
    String script =
        """
        mkdir data; mount -t tmpfs -o size=1m none data
        loadctl start --count 10 >/dev/null 2>&1
        cat /dev/zero >data/filler 2>/dev/null || true
        loadctl start --count 10
        """;

    Child.Result result = Child.run(Shell.isolated(home, script));

    assertThat(result.out()).as(result.err()).startsWith("PASSED");
    assertThat(result.err()).contains("the report was not kept", "full").doesNotContain("for now");
  }

  @Test
  void aFullDiskLeavesNoTornLine() throws IOException {
    String script =
        """
        mkdir disk; mount -t tmpfs -o size=64k none disk
        loadctl start --json --no-thresholds --rate max --count 5000 --size 999 --target file:disk/log
        cp disk/log log
        """;

    JsonNode report = Loadctl.json(Child.run(Shell.isolated(home, script)));

    List<String> lines = Files.readAllLines(home.resolve("log"));
    assertThat(lines).hasSize(65).allMatch(line -> line.length() == 999);
    assertThat(report.at("/totals/sent").asInt()).isEqualTo(65);
    assertThat(report.at("/totals/failed").asInt()).isEqualTo(5000 - 65);
    assertThat(report.path("errors").toString()).contains("no space left on device");
  }

  /** The disk is full for about a second, and then has room again. */
  @Test
  void aFullDiskUnderContainerLogsMakesNoDuplicates() throws IOException {
    String script =
"""
mkdir disk; mount -t tmpfs -o size=4m none disk
head -c 4000k /dev/zero >disk/filler
(until [ "$(stat -f -c %a disk)" = 0 ]; do sleep 0.05; done; sleep 1; rm disk/filler) &
loadctl start --json --no-thresholds --rate 1000 --duration 3s --size 999 --drain 1s \\
  --target cri:disk/pods --verify 'file:disk/pods/*/app/0.log'
cp disk/pods/*/app/0.log log
""";

    JsonNode report = Loadctl.json(Child.run(Shell.isolated(home, script)));

    List<String> load =
        Files.readAllLines(home.resolve("log")).stream()
            .filter(line -> !line.contains(" lcm"))
            .toList();
    assertThat(load).allMatch(line -> line.matches("\\S+ stdout F .{999}")).doesNotHaveDuplicates();
    assertThat(report.at("/totals/failed").asInt()).isPositive();
    assertThat(report.at("/delivery/received").asInt())
        .isEqualTo(report.at("/totals/sent").asInt())
        .isEqualTo(load.size() - report.at("/delivery/unexpected").asInt());
    assertThat(report.at("/delivery/duplicates").asInt(-1)).isZero();
    assertThat(report.at("/delivery/corrupt").asInt(-1)).isZero();
  }
}
