package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.counted;
import static io.loadctl.simulation.Simulation.spec;
import static io.loadctl.simulation.World.MILLI;
import static io.loadctl.simulation.World.SECOND;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What agents do with a target that pauses, is down or never answers. */
class SlowTargetTest {
  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @ParameterizedTest
  @ValueSource(strings = {"5000", "max"})
  void aCountSitsOutAPauseOfThirteenSecondsAndEndsLate(String rate) {
    fleet.addAgents(1);
    fleet.target.maxAnswerNanos = 50 * MILLI;
    fleet.begin(counted(rate, 20_000));
    fleet.at(0.5, () -> fleet.target.pause(13 * SECOND));

    RunReport report = fleet.finish();

    assertThat(report.getTotals().getSent()).isEqualTo(20_000);
    assertThat(report.getDurationS()).isGreaterThan(13);
  }

  @ParameterizedTest
  @CsvSource({"max, , 60", "max, 4, 4", "5000, 4, 4"})
  void aCountFailsOnceTheTargetHasTakenNothingForTheTargetWait(
      String rate, Double wait, int seconds) {
    fleet.addAgents(1);
    fleet.target.maxAnswerNanos = 50 * MILLI;
    RunSpec.Builder spec = counted(rate, 20_000);
    if (wait != null) {
      spec.getStreamsBuilder(0).getWireBuilder().setTargetWaitS(wait);
    }
    fleet.begin(spec);
    fleet.at(0.5, () -> fleet.target.pause(900 * SECOND));

    RunReport report = fleet.finish();

    assertThat(report.getTotals().getFailed())
        .isPositive()
        .isEqualTo(20_000 - fleet.target.acceptedFrom(0));
    assertThat(report.getErrors(0).getText()).endsWith("it took nothing for " + seconds + " s");
    assertThat(report.getDurationS()).isBetween((double) seconds, seconds + 3.0);
  }

  @Test
  void aConnectionToASilentPeerIsDroppedAndTheRunGoesOnOverANewOne() {
    fleet.addAgents(1);
    RunSpec.Builder spec = spec("100", 20);
    spec.getStreamsBuilder(0).getWireBuilder().setTargetWaitS(3);
    fleet.begin(spec);
    fleet.at(2, () -> fleet.target.pause(900 * SECOND));
    // Only the batches that are under way now are never answered.
    fleet.at(3, () -> fleet.target.pause(0));

    RunReport report = fleet.finish();

    assertThat(report.getTotals().getFailed()).isBetween(1L, 3L);
    assertThat(report.getTimelineList().subList(10, 20)).allMatch(row -> row.getSent() >= 99);
  }

  @Test
  void aStoppedRunDoesNotWaitAMinuteForItsTarget() {
    fleet.addAgents(1);
    fleet.begin(spec("100", 600));
    fleet.at(2, () -> fleet.target.pause(900 * SECOND));
    fleet.at(3, fleet::stop);
    long before = fleet.world.now();

    assertThat(fleet.finish().getTotals().getFailed()).isPositive();
    assertThat(fleet.world.now() - before - fleet.leaseNanos).isLessThan(15 * SECOND);
  }

  @Test
  void anAgentThatJoinsWhileTheTargetIsDownKeepsTrying() {
    fleet.addAgents(1);
    fleet.begin(spec("200", 20));
    fleet.at(2, () -> fleet.target.refuseConnections(6 * SECOND));
    fleet.at(3, () -> fleet.addAgents(1));

    RunReport report = fleet.finish();

    assertThat(report.getTotals().getSent()).isEqualTo(4000);
    assertThat(report.getAgents(1).getSent()).isGreaterThan(1000);
  }

  @Test
  void aTargetThatIsDownBeforeTheStartStillFailsTheRun() {
    fleet.addAgents(2);
    fleet.target.refuseConnections(900 * SECOND);

    assertThat(fleet.run(spec("200", 20)).getVerdict())
        .startsWith("2 of 2 agents cannot reach tcp://target:514: connection refused");
  }

  @Test
  void bytesInFlightStayWithinTheBoundOfTheProcess() {
    fleet.batchMemoryBytes = 8 << 20;
    fleet.addAgents(1);
    fleet.target.maxAnswerNanos = SECOND;
    RunSpec.Builder spec = counted("max", 300);
    spec.getStreamsBuilder(0).getWireBuilder().setConnections(100);
    spec.getStreamsBuilder(0).getContentBuilder().setSize("200000");

    assertThat(fleet.run(spec).getTotals().getSent()).isEqualTo(300);
    assertThat(fleet.target.mostBytesInFlight).isBetween(4L << 20, 8L << 20);
  }
}
