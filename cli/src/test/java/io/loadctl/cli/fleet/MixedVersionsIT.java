package io.loadctl.cli.fleet;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Ports;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Today's processes beside those of the first release, in both directions. */
@Slow
class MixedVersionsIT {
  private static final List<Child> CHILDREN = new ArrayList<>();
  private static final String SINK = "tcp://127.0.0.1:" + Ports.free();
  private static final String OLD_COORDINATOR = "127.0.0.1:" + Ports.free();

  /** Today's coordinator, with an agent and a sink of the first release. */
  private static Fleet fleet;

  private static Loadctl today;

  @BeforeAll
  static void start(@TempDir Path home) {
    Path program = Programs.requireFile(Programs.toolsDirectory().resolve("release/bin/loadctl"));
    today = new Loadctl(home);
    fleet = Fleet.onLoopback(home).coordinators(1, "").ready();
    String joining = " --coordinator " + fleet.addresses();
    for (String line :
        List.of(
            "sink --name old-sink --listen " + SINK + joining,
            "coordinator --listen %s --http 127.0.0.1:%d --data-dir %s"
                .formatted(OLD_COORDINATOR, Ports.free(), home.resolve("old")),
            "agent --name old-agent --cache-dir " + home.resolve("cache") + joining)) {
      CHILDREN.add(Child.start(List.of(Fleet.words(program + " " + line))));
    }
    CHILDREN.add(today.start("agent", "--name", "new-agent", "--coordinator", OLD_COORDINATOR));
    CHILDREN.get(0).awaitOutput("joined");
    CHILDREN.get(1).awaitOutput("agent new-agent connected");
    fleet.until(() -> fleet.logs().contains("agent old-agent connected"));
  }

  @AfterAll
  static void stop() {
    CHILDREN.forEach(Child::close);
    if (fleet != null) {
      fleet.close();
    }
  }

  @Test
  void aRunThatAnOldAgentOrSinkWouldIgnoreAPartOfIsRefused() {
    assertRefused(
        fleet.run("start --agents all --count 5 --target-wait 5s --target " + SINK),
        "agent old-agent is too old for --target-wait");
    assertRefused(
        fleet.run("start --agents 1 --count 5 --verify fleet --forbid x --target " + SINK),
        "sink old-sink is too old for --forbid");
  }

  @Test
  void aRunThatAnOldCoordinatorWouldIgnoreAPartOfIsRefused() {
    assertRefused(
        today.line(
            "start --agents 1 --count 5 --target-wait 5s --target %s --coordinator %s"
                .formatted(SINK, OLD_COORDINATOR)),
        "the coordinator is too old for --target-wait");
  }

  @ParameterizedTest
  @ValueSource(booleans = {true, false})
  void failedMessagesAreExactWhicheverOfAgentAndCoordinatorIsOld(boolean oldAgent)
      throws IOException {
    try (HalfRefusingBulkServer server = new HalfRefusingBulkServer()) {
      String coordinator = " --coordinator " + (oldAgent ? fleet.addresses() : OLD_COORDINATOR);

      JsonNode report =
          Loadctl.json(
              today.line(
                  "start --json --agents 1 --rate 2000 --count 3000"
                      + coordinator
                      + server.flags()));

      assertThat(report.at("/totals/failed").asLong()).isEqualTo(1500);
      assertThat(report.at("/delivery/lost").asLong()).isEqualTo(20);
      assertThat(report.at("/delivery/received").asLong()).isEqualTo(1480);
      assertThat(report.path("ledger_mismatches")).isEmpty();
    }
  }

  private static void assertRefused(Child.Result result, String reason) {
    assertThat(result.exit()).as(result.toString()).isEqualTo(1);
    assertThat(result.err()).contains(reason);
  }
}
