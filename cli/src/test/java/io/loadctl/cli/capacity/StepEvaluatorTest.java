package io.loadctl.cli.capacity;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.proto.v1.Totals;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class StepEvaluatorTest {
  private final StepEvaluator steps = new StepEvaluator();

  @ParameterizedTest
  @CsvSource({
    "10 30 50 70 90 110, false",
    "2 2 2 2 2 2 40 80 120 160, false",
    "10 40 900 100 130 160 190 220 250 280, false",
    "10 20 30 40 50 60, true",
    "900 900 905 899 902 901, true",
    "2 2 2 2 2 2 2 2 2 500, true",
    "2 2 2 2 2 300 300 300 300 300, true",
    "4500 3500 2500 1500 500 4500 3500 2500 1500 500, true",
    "400 3 2, true"
  })
  void onlySteadyGrowthOfLatencyFailsAStepThatMetItsThresholds(String millis, boolean passed) {
    RunReport.Builder report = report();
    for (String latency : millis.split(" ", -1)) {
      report.addTimeline(
          TimelineRow.newBuilder()
              .setT(report.getTimelineCount())
              .setLatencyP50Ms(Double.parseDouble(latency)));
    }

    assertThat(judge(report).getPassed()).isEqualTo(passed);
  }

  @Test
  void aStepWithAProblemThatNoRuleJudgedFails() {
    CapacityStep step = judge(report().setUnjudged(true).setVerdict("7 messages never arrived"));

    assertThat(step.getPassed()).isFalse();
    assertThat(step.getReason()).isEqualTo("7 messages never arrived");
  }

  @Test
  void aTargetThatHangsUpLaterThanBeforeWasBehind() {
    assertThat(judge(report().setClosingS(0.5)).getPassed()).isTrue();
    assertThat(judge(report().setClosingS(0.6)).getPassed()).isTrue();
    assertThat(judge(report().setClosingS(0.8)).getReason())
        .isEqualTo("the target was 300 ms behind at the end");
  }

  @Test
  void aTargetThatNeverHangsUpIsNotWaitedForAgainAndTheVerdictSaysWhatIsHidden() {
    CapacityStep step = judge(report().setClosingS(10));
    CapacityReport.Builder found = CapacityReport.newBuilder().setCapacity(1000).addSteps(step);
    CapacityResultText.conclude(found, steps.seesThroughBuffers(report().getSpec()));

    assertThat(steps.drainS()).isEmpty();
    assertThat(CapacityResultText.text(found.build()))
        .contains("at least 1,000/s", "raise --to", "add --verify");
  }

  @Test
  void aRateThatWasNotSentDoesNotPassForWantOfThresholds() {
    RunReport.Builder report = report().setLimitedBy("generator");
    report.getTotalsBuilder().setSent(5000);
    CapacityReport.Builder found = CapacityReport.newBuilder().addSteps(judge(report));
    CapacityResultText.conclude(found, true);

    assertThat(found.getVerdict())
        .contains("the generator, not the target, was the limit", "only 50% was sent");
  }

  @Test
  void whatTheObserverDroppedIsNotBlamedOnTheTarget() {
    RunReport.Builder report =
        report().addThresholds(ThresholdResult.newBuilder().setRule("loss==0"));

    assertThat(judge(report.setDelivery(Delivery.newBuilder().setUnconfirmed(5))).getLimitedBy())
        .isEqualTo("observer");
    assertThat(judge(report.setDelivery(Delivery.newBuilder().setLost(5))).getLimitedBy())
        .isEqualTo("target");
  }

  private CapacityStep judge(RunReport.Builder report) {
    return steps.judge(new RateSearch.Step(1000, false), report.build());
  }

  private static RunReport.Builder report() {
    return RunReport.newBuilder()
        .setSpec(RunSpec.newBuilder().setNoThresholds(true).setDrainS(10))
        .setDurationS(10)
        .setPlannedDurationS(10)
        .setTotals(Totals.newBuilder().setPlanned(10_000).setSent(10_000));
  }
}
