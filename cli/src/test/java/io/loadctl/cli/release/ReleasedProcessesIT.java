package io.loadctl.cli.release;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A fleet in mid-upgrade: today's coordinator, with an agent and a sink of the release. */
@Slow
class ReleasedProcessesIT {
  private static final List<Child> RELEASED = new ArrayList<>();
  private static final String SINK = "tcp://127.0.0.1:" + Ports.free();
  private static Fleet fleet;
  private static Path program;

  @BeforeAll
  static void start(@TempDir Path home) {
    program = Programs.requireFile(Programs.toolsDirectory().resolve("release/bin/loadctl"));
    fleet = Fleet.onLoopback(home).coordinators(1, "").agents(1).ready();
    RELEASED.add(Child.start(released("agent --name old-agent --cache-dir " + home.resolve("c"))));
    RELEASED.add(Child.start(released("sink --name old-sink --listen " + SINK)));
    RELEASED.get(1).awaitOutput("joined");
    fleet.until(() -> fleet.logs().contains("agent old-agent connected"));
  }

  @AfterAll
  static void stop() {
    RELEASED.forEach(Child::close);
    if (fleet != null) {
      fleet.close();
    }
  }

  private static ProcessBuilder released(String line) {
    ProcessBuilder command = new ProcessBuilder(program.toString());
    command.command().addAll(List.of(line.split(" ")));
    command.environment().put("LOADCTL_COORDINATOR", fleet.addresses());
    return command;
  }

  @ParameterizedTest
  @ValueSource(strings = {"", "--preset access-log", "--preset java-stacktrace", "--size 200"})
  void aReleasedCommandLineStillRuns(String content) {
    JsonNode report =
        fleet.json("start --agents 2 --count 500 --verify fleet --target " + SINK + " " + content);

    assertThat(report.get("passed").asBoolean()).as(report.toString()).isTrue();
    assertThat(report.get("agents").findValuesAsText("sent")).containsExactly("250", "250");
    assertThat(report.at("/delivery/received").asLong()).isEqualTo(500);
    assertThat(report.at("/delivery/corrupt").asLong()).isZero();
    assertThat(report.toString().contains("knows only the first stamp"))
        .isEqualTo(content.startsWith("--preset"));
  }

  @Test
  void aRunThatNeedsTheSecondStampIsRefused() {
    Child.Result result =
        fleet.run(
            "start --agents 2 --count 5 --verify fleet --threshold received{level=notice}>0 --target "
                + SINK);

    assertThat(result.exit()).as(result.toString()).isNotZero();
    assertThat(result.err()).contains("second stamp");
  }

  @Test
  void aSeedGivesTheReleasedBytes() {
    String line =
        "preview --seed 3 --count 500 --size 20..400 --pattern ([uuid,ipv4],pool(9,randword),seq,"
            + "int(0,99999999),int(-9,999),float(0,99,5),normal(5,90,2),lognormal(35,0.9,1),hex(5),"
            + "zipf(99,1),words(0,5),hostname,ipv6,repeat(0,3,pool(9,words(3,9),1)),level,"
            + "pick([facility,level]),pick([seq,(randword,uuid)]))";

    assertThat(fleet.run(line).out()).isEqualTo(Child.run(released(line)).out()).hasLineCount(500);
  }

  @Test
  void theReleasedClientStartsARun() {
    Child.Result result =
        Child.run(released("start --agents 2 --count 500 --verify fleet --target " + SINK));

    assertThat(result.exit()).as(result.toString()).isZero();
    assertThat(result.out()).contains("none lost");
  }
}
