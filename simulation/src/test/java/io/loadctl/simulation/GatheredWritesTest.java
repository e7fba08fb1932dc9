package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.spec;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Streams of 1,000 messages a second on one thread, to a target that answers at once. */
class GatheredWritesTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @Test
  void fewStreamsWriteEachMessageWhenItIsDue() {
    RunReport report = run(2);

    assertThat(fleet.target.requests).isGreaterThan(1900);
    assertThat(report.getLagMs().getMax()).isLessThan(2);
  }

  @Test
  void manyStreamsGatherTheirMessagesForAFewMilliseconds() {
    RunReport report = run(64);

    assertThat(fleet.target.requests).isLessThan(64_000 * 2 / 3);
    assertThat(report.getLagMs().getMax()).isLessThan(5);
  }

  private RunReport run(int streams) {
    fleet.addAgents(1);
    fleet.target.maxAnswerNanos = 1;
    RunSpec.Builder spec = spec("1000", 1).setThreads(1);
    StreamSpec first = spec.getStreams(0);
    for (int i = 1; i < streams; i++) {
      spec.addStreams(first.toBuilder().setName("s" + i));
    }
    RunReport report = fleet.run(spec);
    assertThat(report.getTotals().getSent()).as(report.getVerdict()).isEqualTo(1000L * streams);
    return report;
  }
}
