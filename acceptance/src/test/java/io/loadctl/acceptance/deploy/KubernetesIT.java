package io.loadctl.acceptance.deploy;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Programs;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.parallel.Isolated;

/** The chart and the image on a real kubelet. One script lives through it all; these judge it. */
@Slow
@Isolated
class KubernetesIT {
  @TempDir static Path folder;

  @BeforeAll
  static void installAndOperate() throws IOException {
    List.of("kubelet", "helm", "etcd", "containerd", "runc", "dnsmasq", "gcc")
        .forEach(Programs::require);
    Programs.requireRoot("run a kubelet");
    Release.run(
        folder,
        Release.file("deploy/image/build"),
        Release.archive(),
        "image.tar",
        "localhost/loadctl:test");
    Path scripts = Release.file("acceptance/src/test/kubernetes");
    try (Child node =
        Child.start(
            Release.command(
                folder, scripts.resolve("node"), scripts.resolve("fleet"), "image.tar"))) {
      Child.Result result = node.finish(Duration.ofMinutes(10));
      assertThat(result.exit()).as(result.out() + result.err()).isZero();
    }
  }

  @Test
  void everyNodeGetsAnAgentNamedAfterIt() throws IOException {
    assertThat(json("agents").findValuesAsText("name")).containsExactly("node-1");
    assertThat(json("agents").at("/0/labels/pool").asText()).isEqualTo("test");
    assertThat(Files.readAllLines(folder.resolve("agent-nodes.txt")))
        .containsExactly("node-1", "node-2", "node-3");
  }

  @Test
  void theMainJobIsVerifiedByTheFleet() throws IOException {
    assertThat(assertAllArrived("main")).isEqualTo(2_000_000);
  }

  @Test
  void replacingEachCoordinatorDuringARunLosesNothing() throws IOException {
    assertThat(assertAllArrived("rolling")).isPositive();
  }

  @Test
  void aDeletedAgentHandsItsQuotaBack() throws IOException {
    assertThat(assertAllArrived("leaving")).isPositive();
    assertThat(json("leaving").get("agents").findValuesAsText("state"))
        .containsExactlyInAnyOrder("left", "finished");
  }

  @Test
  void anUpgradeKeepsTokensAndHistoryAndRemovesADroppedSchedule() throws IOException {
    assertThat(folder.resolve("tokens-after.txt"))
        .content()
        .contains("operator-token")
        .isEqualTo(Files.readString(folder.resolve("tokens-before.txt")));
    assertThat(json("runs").findValuesAsText("name")).contains("main", "rolling", "minutely");
    assertThat(json("schedules-after")).isEmpty();
  }

  @Test
  void anUpgradeReplacesTheCanaryAndLeavesOnlyOne() throws IOException {
    List<String> states =
        json("canaries").valueStream().map(run -> run.get("state").asText()).toList();

    assertThat(states.get(0)).isIn("preparing", "running");
    assertThat(states.subList(1, states.size()))
        .isNotEmpty()
        .doesNotContain("preparing", "running");
  }

  @Test
  void aChartThatIsOnlyRenderedPrunesItsOwnSchedulesAndNoOthers() throws IOException {
    assertThat(json("schedules-applied"))
        .map(one -> one.get("name").asText())
        .containsExactly("by-hand", "dropped", "kept");
    assertThat(json("schedules-pruned"))
        .map(one -> one.get("name").asText())
        .containsExactly("by-hand", "kept");
  }

  @Test
  void thePodsRunUnderAnArbitraryUserIdAndTheChartsPolicy() {
    assertThat(folder.resolve("process.txt")).content().containsPattern("Uid:\\s+1000710000");
    assertThat(folder.resolve("denied.txt"))
        .content()
        .contains("/etc/loadctl/policy.yaml", "deny-target *.prod.test");
  }

  @Test
  void theApiServerAcceptsThePlainManifests() {
    assertThat(folder.resolve("plain-manifests.txt"))
        .content()
        .contains("daemonset.apps/loadctl-agent", "statefulset.apps/loadctl-coordinator");
  }

  private static long assertAllArrived(String run) throws IOException {
    JsonNode report = json(run);
    long planned = report.at("/totals/planned").asLong();
    assertThat(report.at("/totals/sent").asLong()).as("%s", report).isEqualTo(planned);
    assertThat(report.at("/delivery/received").asLong()).as("%s", report).isEqualTo(planned);
    assertThat(report.at("/delivery/duplicates").asLong(-1)).isZero();
    return planned;
  }

  private static JsonNode json(String name) throws IOException {
    return new ObjectMapper().readTree(folder.resolve(name + ".json").toFile());
  }
}
