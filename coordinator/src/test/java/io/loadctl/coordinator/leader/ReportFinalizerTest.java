package io.loadctl.coordinator.leader;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.report.Wording;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import java.nio.file.Path;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ReportFinalizerTest {
  private final RunReport.Builder report =
      RunReport.newBuilder().setState("completed").setDurationS(10).setPlannedDurationS(10);
  @TempDir Path directory;

  @BeforeEach
  void allIsWell() {
    report.getSpecBuilder().addVerify("fleet").addStreamsBuilder().getLoadBuilder().setRate("100");
    report.getTotalsBuilder().setPlanned(1000).setSent(1000);
    report.addTimelineBuilder().setSent(1000);
    report
        .getDeliveryBuilder()
        .setReceived(1000)
        .setLost(0)
        .setDuplicates(0)
        .setCorrupt(0)
        .setUnaccounted(0)
        .setSilenceS(0);
  }

  @Test
  void aRunWithNoProblemPasses() {
    assertThat(headline()).isEqualTo("passed: every message was sent as planned, and all arrived");
  }

  @Test
  void aLedgerThatDoesNotBalanceFailsTheRunItself() {
    report.addLedgerMismatches("agent-1 planned 1 more than it counted");

    assertThat(finished().getState()).isEqualTo("failed");
    assertThat(headline())
        .isEqualTo(
            "failed: loadctl's own counts are wrong: agent-1 planned 1 more than it counted");
  }

  @Test
  void aDrillThatTheLoadNeverReachedFailsTheRun() {
    report.getSpecBuilder().addCommandTimesS(12);

    assertThat(headline()).isEqualTo("failed: the load ended before the --at at 12s");
  }

  @Test
  void anOutageFailsUnlessARuleExpectsIt() {
    report
        .getDeliveryBuilder()
        .setSilenceS(4)
        .setOutageCount(1)
        .addOutagesBuilder()
        .setT(3)
        .setSilenceS(4)
        .setCatchUpS(0);
    assertThat(headline()).startsWith("failed: nothing arrived for 4 s");

    report.getSpecBuilder().addThresholds("silence<5s");
    assertThat(headline()).startsWith("passed: within its thresholds, but nothing arrived for 4 s");
  }

  @Test
  void anUnknownMessageFailsTheRunUnlessItWasSeen() {
    report.getTotalsBuilder().setSent(995).setUnknown(5);
    report.getDeliveryBuilder().setReceived(995).setUnaccounted(5);
    assertThat(headline()).isEqualTo("failed: it is not known whether the target took 5 messages");

    report.getDeliveryBuilder().setUnaccounted(0).setUnexpected(5);
    assertThat(headline())
        .isEqualTo(
            "passed: within its thresholds, but the target did not acknowledge 5 messages that did arrive");
  }

  @Test
  void aLowerBoundDoesNotMeetALimit() {
    report.getTotalsBuilder().setAtLeast(true);

    assertThat(finished().getPassed()).isFalse();
  }

  @Test
  void theRateMustHoldForEachStreamThatHasNoRuleOfItsOwn() {
    report.getSpecBuilder().addStreamsBuilder().setName("small").getLoadBuilder().setRate("1");
    report.getTotalsBuilder().setPlanned(1008).setSkipped(8);
    report.addStreamsBuilder().setName("large").getTotalsBuilder().setPlanned(1000).setSent(1000);
    report.addStreamsBuilder().setName("small").getTotalsBuilder().setPlanned(8).setSkipped(8);
    assertThat(headline()).startsWith("failed: ").endsWith("missed rate>=99%: 0% in stream small");

    report.getSpecBuilder().addThresholds("rate{stream=small}>=0%");
    assertThat(finished().getPassed()).isTrue();
  }

  @Test
  void aStoreHasNoRuleOnTextOrOutagesAndTheVerdictSaysWhatWasNotChecked() {
    report.getDeliveryBuilder().clearCorrupt().clearSilenceS();

    assertThat(headline())
        .isEqualTo(
            "passed: every message was sent as planned, and all arrived; no text could be checked");
    assertThat(finished().getThresholdsList())
        .extracting(ThresholdResult::getRule)
        .doesNotContain("corrupt==0", "silence==0s");
  }

  @Test
  void disorderIsNamedAndIsNoFault() {
    report.getDeliveryBuilder().setReordered(3);

    assertThat(headline())
        .isEqualTo(
            "passed: every message was sent as planned, and all arrived; 3 messages arrived out of order");
  }

  @Test
  void withoutThresholdsOnlyACleanRunPasses() {
    report.getSpecBuilder().setNoThresholds(true).addThresholds("failed==0");
    assertThat(finished().getPassed()).isTrue();

    report.getTotalsBuilder().setPlanned(1001).setSkipped(1);
    assertThat(headline()).startsWith("unjudged: ");
  }

  @Test
  void aStoppedRunWithNoEndFailsByTheRulesThatItMissed() {
    report.setState("stopped").setVerdict("stopped by ada");
    report.getSpecBuilder().getStreamsBuilder(0).getLoadBuilder().setForever(true);
    assertThat(headline()).isEqualTo("stopped: stopped by ada");
    RunReport passed = finished();

    report.getSpecBuilder().addThresholds("sent<5");
    assertThat(headline()).isEqualTo("failed: stopped by ada; missed sent<5: 1,000");
    RunComparison comparison = Comparisons.of(passed, finished(), 10);
    assertThat(comparison.getB().getResult()).isEqualTo("failed");
    assertThat(comparison.getVerdict()).isEqualTo("B failed");
  }

  @Test
  void aRunThatIsStoppedEarlyNamesEachMissedRuleOnce() {
    report.getSpecBuilder().addThresholds("sent<5").addThresholds("sent<6");
    ThresholdResult hopeless =
        ThresholdResult.newBuilder().setRule("sent<5").setDetail("7").build();
    report.setState("stopped").setVerdict(Wording.stoppedFor(hopeless));

    assertThat(headline())
        .isEqualTo("stopped: stopped early: sent<5 can no longer be met (7); missed sent<6: 1,000");
  }

  private String headline() {
    return RunState.headline(finished()) + ": " + finished().getVerdict();
  }

  private RunReport finished() {
    try (Replica replica = new Replica(directory, Cluster.alone())) {
      return ReportFinalizer.finalizeReport(report.build(), replica);
    }
  }
}
