package io.loadctl.coordinator.guard;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.coordinator.Coordinator;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import java.io.IOException;
import java.lang.reflect.Proxy;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GuardCheckTest {
  private static final RunGuard TELLS_THE_RATE =
      new RunGuard() {
        @Override
        public boolean isEmpty() {
          return false;
        }

        @Override
        public Optional<String> refusal(RunSpec spec, double rate) {
          return Optional.of("needs " + rate);
        }
      };

  @Test
  void aNewRatePerAgentCountsTheAgentsThatHaveNotBegunYet() {
    RunReport.Builder run = RunReport.newBuilder();
    run.getSpecBuilder().addStreamsBuilder().getLoadBuilder().setRate("10").setPerAgent(true);
    List.of("preparing", "ready", "sending", "lost")
        .forEach(state -> run.addAgentsBuilder().setState(state));
    Runs runs = reporting(run.build());
    GuardCheck guarded =
        new GuardCheck(
            TELLS_THE_RATE,
            file -> {
              throw new IOException("the run has no files");
            });

    assertThatThrownBy(
            () -> guarded.adjust(runs, AdjustRequest.newBuilder().setRate("100").build()))
        .hasMessageEndingWith("needs 300.0");
  }

  @Test
  void aBadSpecIsAnInvalidArgumentAlsoBehindAGuard(@TempDir Path data) throws IOException {
    StartRequest.Builder start = StartRequest.newBuilder();
    start.getSpecBuilder().setAgents(1).addStreamsBuilder().getLoadBuilder().setRate("fast");

    try (Coordinator coordinator =
        Coordinator.start(Coordinator.Settings.embedded(data), Cluster.alone(), TELLS_THE_RATE)) {
      assertThatThrownBy(() -> coordinator.runs().start(start.build()))
          .hasMessageStartingWith("INVALID_ARGUMENT: --");
    }
  }

  private static Runs reporting(RunReport report) {
    return (Runs)
        Proxy.newProxyInstance(
            Runs.class.getClassLoader(),
            new Class<?>[] {Runs.class},
            (proxy, method, arguments) -> report);
  }
}
