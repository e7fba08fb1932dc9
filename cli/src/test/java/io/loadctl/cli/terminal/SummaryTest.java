package io.loadctl.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import org.junit.jupiter.api.Test;

class SummaryTest {
  private final RunReport.Builder report = RunReport.newBuilder().setState("completed");

  @Test
  void anInconclusiveRuleIsNotShownAsOk() {
    report.addThresholdsBuilder().setRule("p50").setPassed(true);
    report.addThresholdsBuilder().setRule("p99").setPassed(true).setInconclusive(true);

    assertThat(Summary.of(report.build())).contains("\nok p50", "\n?  p99");
  }

  @Test
  void thePipelinesLatencyAndTheObserversBacklogStandBesideTheWhole() {
    report.getDeliveryBuilder().getLatencyMsBuilder().setP50(900);
    report.getDeliveryBuilder().getPipelineLatencyMsBuilder().setP50(400);
    report.getDeliveryBuilder().getObserverDelayMsBuilder().setP50(300);

    assertThat(Summary.of(report.build()))
        .containsSubsequence(
            "latency   p50 900 ms", "pipeline  p50 400 ms", "observer  p50 300 ms");
  }
}
