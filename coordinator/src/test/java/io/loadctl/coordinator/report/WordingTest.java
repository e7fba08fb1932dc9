package io.loadctl.coordinator.report;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.ErrorRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class WordingTest {
  private final RunReport.Builder report =
      RunReport.newBuilder().setState("completed").setDurationS(10).setPlannedDurationS(10);

  @BeforeEach
  void allIsWell() {
    report.getSpecBuilder().addVerify("fleet").addStreamsBuilder().getLoadBuilder().setRate("100");
    report.getTotalsBuilder().setPlanned(1000).setSent(1000);
    report
        .getDeliveryBuilder()
        .setReceived(1000)
        .setLost(0)
        .setDuplicates(0)
        .setCorrupt(0)
        .setUnaccounted(0);
  }

  @Test
  void lossComesBeforeAFewFailures() {
    report.getTotalsBuilder().setSent(998).setFailed(2);
    report.getDeliveryBuilder().setLost(173);
    report.addTimeline(TimelineRow.newBuilder().setT(4).setFailed(2));
    report.addErrors(ErrorRow.newBuilder().setText("connection reset").setFailed(2));

    assertThat(verdict())
        .isEqualTo("173 messages never arrived; 2 messages failed from 0:04 on: connection reset");
  }

  @Test
  void eachReasonIsGivenOnlyForItsOwnMessages() {
    report.clearDelivery().getSpecBuilder().clearVerify();
    report.getTotalsBuilder().setSent(0).setFailed(700).setUnknown(200).setSkipped(100);
    report.addErrors(ErrorRow.newBuilder().setText("lost the connection").setSkipped(10));
    report.addErrors(ErrorRow.newBuilder().setText("HTTP 401").setFailed(450));
    report.addErrors(ErrorRow.newBuilder().setText("too large").setFailed(230));
    report.addErrors(ErrorRow.newBuilder().setText("HTTP 500").setUnknown(200));

    assertThat(verdict().split("; "))
        .containsExactly(
            "450 messages failed: HTTP 401",
            "230 messages failed: too large",
            "it is not known whether the target took 200 messages: HTTP 500",
            "the senders fell behind the plan, so 100 messages (10%) were skipped",
            "20 messages failed for other reasons");
  }

  @Test
  void lossComesBeforeAMissedRate() {
    report.setLimitedBy("target").getTotalsBuilder().setSent(600).setSkipped(400);
    report.getDeliveryBuilder().setLost(396);

    assertThat(verdict())
        .isEqualTo(
            "396 messages never arrived; the target held the senders back, so 400 messages (40%) were skipped");
  }

  @Test
  void everyKindOfTroubleIsNamedWorstFirst() {
    report.getSpecBuilder().addThresholds("p99<1s");

    report.getTotalsBuilder().setSent(970).setUnknown(30);
    report.addAgents(AgentRow.newBuilder().setName("a").setState("lost").setUnknown(10));
    report.addAgents(AgentRow.newBuilder().setName("b").setState("finished").setUnknown(20));
    report.addErrors(ErrorRow.newBuilder().setText("timed out").setUnknown(20));
    report.getDeliveryBuilder().setLost(1).setCut(1).setForbidden(2).setCorrupt(3).setUnmatched(4);
    report
        .getDeliveryBuilder()
        .setUnaccounted(30)
        .setDuplicates(5)
        .setReordered(6)
        .getLatencyMsBuilder()
        .setP99(2000);

    assertThat(verdict().split("; "))
        .containsExactly(
            "1 message never arrived",
            "1 unstamped message came, likely cut",
            "2 messages matched --forbid",
            "3 messages arrived changed",
            "4 messages did not match --require",
            "it is not known whether the target took 20 messages: timed out",
            "10 messages held by lost agents cannot be accounted for (a)",
            "missed p99<1s: 2,000 ms",
            "5 duplicates arrived",
            "6 messages arrived out of order");
  }

  @Test
  void aRunThatEmptiedADeepBucketLateSaysSo() {
    report.setLimitedBy("target").setSendingS(35);

    assertThat(verdict())
        .isEqualTo(
            "within its thresholds, but the target held the senders back, so the run ended 25 s late");
  }

  @Test
  void aFailedRunGivesItsReasonAndThenItsOtherTroubles() {
    report.setState("failed").setVerdict("no agent remains");
    report.getDeliveryBuilder().clearLost().setUnconfirmed(9);

    assertThat(verdict())
        .isEqualTo("no agent remains; 9 messages were not seen, but may have arrived");
  }

  @Test
  void aLaterCheckAddsItsTroubleToTheOthers() {
    report.getDeliveryBuilder().setLost(2);

    assertThat(Wording.verdictWith(report.build(), "a file differs"))
        .isEqualTo("2 messages never arrived; a file differs");
  }

  @Test
  void onlyARunWithNoEndCanBeStoppedAndPass() {
    report.setState("stopped");
    assertThat(Verdict.passes(report.build())).isFalse();

    report.getSpecBuilder().getStreamsBuilder(0).getLoadBuilder().setForever(true);
    assertThat(Verdict.passes(report.build())).isTrue();
  }

  @Test
  void theTroubleOfEachPlaceIsNamed() {
    report.getSpecBuilder().setNoThresholds(true);
    Delivery.Builder all = report.getDeliveryBuilder().clearLost().setUnconfirmed(100);
    all.addObserversBuilder().setObserver("a.log").setCorrupt(0).setReceived(995).setLost(5);
    all.addObserversBuilder()
        .setObserver("b.log")
        .setCorrupt(0)
        .setReceived(900)
        .setUnconfirmed(100);
    all.addObserversBuilder().setObserver("c.log");

    assertThat(verdict().split("; "))
        .containsExactly(
            "5 messages never arrived at a.log",
            "100 messages were not seen at b.log, but may have arrived",
            "it is not known how many messages arrived at c.log");
  }

  private String verdict() {
    return Wording.verdict(report.addAllThresholds(Verdict.judge(report.build())).build());
  }
}
