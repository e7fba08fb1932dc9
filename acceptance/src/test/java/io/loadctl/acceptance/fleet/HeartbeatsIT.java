package io.loadctl.acceptance.fleet;

import static io.loadctl.acceptance.fleet.Outcomes.total;
import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** What an agent's process tells the coordinator's: how much it is, and whether it is checked. */
@Slow
class HeartbeatsIT {
  @TempDir Path home;

  @Test
  void manySeparateRefusalsCostLittleOnTheWireAndOnTheCoordinatorsDisk() throws IOException {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").ready();
        HalfRefusingBulkServer server = new HalfRefusingBulkServer();
        HeartbeatRelay relay =
            new HeartbeatRelay(fleet.addresses(), agentToken(), heartbeat -> {});
        Child agent = agentBehind(relay, fleet)) {
      long before = writtenBytes(fleet.leader().process());

      JsonNode report =
          fleet.json("start --agents 1 --rate 20k --count 150000 --burst 60s" + server.flags());

      assertThat(total(report, "failed")).as(agent.err()).isEqualTo(75_000);
      long written = writtenBytes(fleet.leader().process()) - before;
      SoftAssertions.assertSoftly(
          softly -> {
            // A refusal takes two bytes, and is repeated until it is acknowledged.
            softly.assertThat(relay.heartbeatBytes()).as("heartbeats").isLessThan(75_000 * 2 * 4);
            softly.assertThat(written).as("the coordinator's writes").isLessThan(2 << 20);
          });
    }
  }

  @Test
  void anAgentThatLosesPartOfItsPlanIsNamedInTheReport() throws IOException {
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").ready();
        HeartbeatRelay relay =
            new HeartbeatRelay(fleet.addresses(), agentToken(), HeartbeatsIT::loseSeven);
        Child agent = agentBehind(relay, fleet)) {
      JsonNode report =
          fleet.json("start --agents 1 --rate 200 --count 100 --target " + fleet.receiver().url());

      assertThat(report.path("ledger_mismatches"))
          .as("%s%s", report.get("totals"), agent.err())
          .extracting(JsonNode::asText)
          .containsExactly("agent relayed planned 93 messages and was dealt 100");
    }
  }

  private static void loseSeven(Heartbeat.Builder heartbeat) {
    for (HolderReport.Builder holder : heartbeat.getHoldersBuilderList()) {
      if (holder.hasClosingNanos()) {
        Counters.Builder counters = holder.getStreamsBuilder(0);
        counters.setPlanned(counters.getPlanned() - 7).setSent(counters.getSent() - 7);
      }
    }
  }

  private String agentToken() throws IOException {
    return Files.readString(home.resolve("config/loadctl/credentials/agent-token")).strip();
  }

  private Child agentBehind(HeartbeatRelay relay, Fleet fleet) {
    Child agent =
        new Loadctl(home).start("agent", "--name", "relayed", "--coordinator", relay.address());
    try {
      fleet.until(() -> fleet.logs().contains("agent relayed connected"));
      return agent;
    } catch (AssertionError e) {
      agent.close();
      throw e;
    }
  }

  private static long writtenBytes(Child process) throws IOException {
    Path counters = Programs.requireFile(Path.of("/proc/" + process.pid() + "/io"));
    return Files.readAllLines(counters).stream()
        .filter(line -> line.startsWith("wchar: "))
        .mapToLong(line -> Long.parseLong(line.substring("wchar: ".length())))
        .findFirst()
        .orElseThrow();
  }
}
