package io.loadctl.acceptance.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.awaitility.Awaitility.await;

import io.loadctl.agent.Agent;
import io.loadctl.cli.start.Outcome;
import io.loadctl.coordinator.Coordinator;
import io.loadctl.coordinator.access.Access;
import io.loadctl.coordinator.export.ReportFormat;
import io.loadctl.coordinator.history.Retention;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.ListSchedulesRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.SchedulesGrpc;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.FailoverChannel;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Receiver;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Settings;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class StoppedRunTest {
  @Test
  @SuppressWarnings("try")
  void aRunThatIsStoppedEarlyReadsAsAPassNowhere(@TempDir Path data) throws IOException {
    Coordinator.Settings settings =
        new Coordinator.Settings(
            new InetSocketAddress("127.0.0.1", 0),
            data,
            Access.local(),
            Retention.AS_STORED,
            Duration.ofSeconds(30),
            Double.POSITIVE_INFINITY,
            false);
    try (Coordinator coordinator = Coordinator.start(settings);
        Receiver receiver = Receiver.tcp()) {
      Dialer dialer = Dialer.to("127.0.0.1:" + coordinator.port());
      try (Agent agent = Agent.start(Agent.Settings.embedded(dialer, "a", FileSource.NONE));
          FailoverChannel channel = dialer.open()) {
        assertThat(coordinator.awaitAgents(1, Child.PATIENCE)).isTrue();
        SchedulesGrpc.SchedulesBlockingStub schedules = SchedulesGrpc.newBlockingStub(channel);
        Schedule.Builder yearly = Schedule.newBuilder().setName("s").setCron("@yearly");
        schedules.addSchedule(
            AddScheduleRequest.newBuilder().setSchedule(yearly.setSpec(spec(receiver))).build());
        String id =
            schedules.runSchedule(RunScheduleRequest.newBuilder().setName("s").build()).getRunId();
        receiver.awaitCount(5);

        coordinator.runs().stop(StopRequest.newBuilder().setRun(id).setStoppedBy("ada").build());

        Firing firing =
            await()
                .atMost(Child.PATIENCE)
                .until(
                    () ->
                        schedules
                            .listSchedules(ListSchedulesRequest.getDefaultInstance())
                            .getSchedules(0)
                            .getFirings(0),
                    newest -> newest.getDetail().contains("stopped by ada"));
        assertThat(firing.getOutcome()).isEqualTo("failed");
        assertNoPass(coordinator.runs().report(id));
      }
    }
  }

  private static void assertNoPass(RunReport report) {
    assertThat(report.getThresholdsList()).isNotEmpty().allMatch(ThresholdResult::getPassed);
    assertThat(report.getPassed()).isFalse();
    assertThat(new Outcome(report, false).exitCode()).isEqualTo(1);
    // Old histories hold such a run as passed.
    assertThat(ReportFormat.XML.render(report.toBuilder().setPassed(true).build()))
        .contains("failures=\"1\"", "<failure message=\"stopped by ada");
  }

  private static RunSpec spec(Receiver receiver) {
    return new Settings()
        .add("agents", "1")
        .add("rate", "100")
        .add("burst", "1m")
        .add("duration", "10m")
        .add("target", receiver.url())
        .toSpec(Settings.Files.NONE);
  }
}
