package io.loadctl.acceptance.policy;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.testkit.Child;
import io.loadctl.testkit.Fleet;
import io.loadctl.testkit.Loadctl;
import io.loadctl.testkit.Receiver;
import io.loadctl.testkit.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class PolicyIT {
  private final Receiver denied = Receiver.tcp();
  private final Receiver allowed = Receiver.tcp();
  @TempDir Path home;
  private Path policy;

  @BeforeEach
  void writePolicy() throws IOException {
    policy = home.resolve("policy.yaml");
    Files.writeString(
        policy, "deny-target: [127.0.0.1:%d, /dev, /run]\nmax-rate: 2k\n".formatted(denied.port()));
  }

  @AfterEach
  void theDeniedTargetGotNoPacket() {
    try (denied;
        allowed) {
      assertThat(denied.perConnection()).isEmpty();
    }
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "start --target tcp://localhost:%d",
        "start --dry-run --target tcp://localhost:%d",
        "capacity --target tcp://127.0.0.1:%d",
        "loggen -i -S -n 1 127.0.0.1 %d",
        "logload -l hello -H 127.0.0.1 -p %d",
        "lumbersexual --timeout 1 --target tcp://127.0.0.1:%d",
        "logger -T -n 127.0.0.1 -P %d -f policy.yaml"
      })
  void noCommandSendsLoadToADeniedTarget(String line) {
    Child.Result result = run(line.formatted(denied.port()));

    assertThat(result.err()).contains(policy + ", line 1: deny-target 127.0.0.1:" + denied.port());
    assertThat(result.exit()).isEqualTo(1);
  }

  @Test
  void whatThePolicyAllowsIsSentAndTheBuiltInSinkIsExempt() throws IOException {
    assertThat(run("start --count 100 --burst 1m --target " + allowed.url()).exit()).isZero();
    allowed.awaitCount(100);

    Files.writeString(policy, "allow-target: []\nmax-rate: 1");
    assertThat(run("start --rate max --count 100").out()).startsWith("PASSED");
  }

  @Test
  void aPolicyMayBeNamedYml() throws IOException {
    Path yml =
        Files.move(
            policy, Files.createDirectories(home.resolve("config/loadctl")).resolve("policy.yml"));

    assertThat(new Loadctl(home).line("start --target " + denied.url()).err())
        .contains(yml + ", line 1");
  }

  @Test
  void agentsAndCoordinatorsAreBoundByTheirOwnPolicy() {
    Map<String, String> none = Map.of("LOADCTL_POLICY", "");
    Map<String, String> bound = Map.of("LOADCTL_POLICY", policy.toString());
    String start = "start --agents 1 --target ";
    try (Fleet fleet = Fleet.onLoopback(home).coordinators(1, "").environment(bound).agents(1)) {
      fleet.environment(none).ready();

      assertThat(fleet.run(start + denied.url()).err()).contains(policy + ", line 1");
      assertThat(fleet.run(start + allowed.url() + " --rate max").err())
          .contains("the rate max", policy + ", line 2");
    }
    try (Fleet fleet = Fleet.onLoopback(home).environment(bound).coordinators(1, "")) {
      fleet.environment(none).agents(1).ready();

      assertThat(fleet.run(start + denied.url()).err()).contains(policy + ", line 1");
      fleet.run(start + allowed.url() + " --duration 1m --detach");
      allowed.awaitCount(1);
      assertThat(fleet.run("adjust latest --rate 3k").err())
          .contains(policy + ", line 2: max-rate is 2,000/s");
    }
  }

  private Child.Result run(String line) {
    ProcessBuilder command = new Loadctl(home).command(Fleet.words(line));
    command.environment().put("LOADCTL_POLICY", policy.toString());
    return Child.run(command);
  }
}
