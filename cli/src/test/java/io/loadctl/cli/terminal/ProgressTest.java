package io.loadctl.cli.terminal;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import org.junit.jupiter.api.Test;

class ProgressTest {
  @Test
  void aSilentAgentIsNamedAndNotCountedAsSending() {
    RunReport.Builder run = RunReport.newBuilder().setState("running").setDurationS(23);
    run.getTotalsBuilder().setPlanned(4600).setSent(4300).setUnknown(300);
    run.addTimelineBuilder().setT(21).setPlanned(200).setSent(100);
    run.addAgentsBuilder().setName("node-1").setState("sending");
    run.addAgentsBuilder().setName("node-2").setState("silent");

    assertThat(Progress.line(run.build()))
        .isEqualTo("0:23  100/s of 200/s  sent 4,300  unknown 300  1 agent  1 silent (node-2)");
  }
}
