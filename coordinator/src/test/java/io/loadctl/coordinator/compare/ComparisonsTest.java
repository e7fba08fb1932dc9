package io.loadctl.coordinator.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.SettingChange;
import io.loadctl.traffic.spec.Settings;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ComparisonsTest {
  @ParameterizedTest
  @CsvSource({
    "1000, 0, 100, 'B is the same as A, within 10%'",
    "900, 0, 110, 'B is the same as A, within 10%'",
    "899, 0, 100, B is worse than A in rate",
    "1000, 1, 100, B is worse than A in loss",
    "1000, 0, 111, B is worse than A in p99",
    "1101, 0, 100, B is better than A in rate",
    "500, 1, 200, 'B is worse than A in rate, loss and p99'",
    "500, 0, 50, B is worse than A in rate; better in p99"
  })
  void onlyAChangeBeyondTheToleranceCounts(double rate, long lost, double p99, String verdict) {
    RunComparison result =
        Comparisons.of(run(1000, 0, 100).build(), run(rate, lost, p99).build(), 10);

    assertThat(result.getVerdict()).isEqualTo(verdict);
    assertThat(result.getRegressed()).isEqualTo(verdict.contains("worse"));
  }

  @Test
  void aFewMillisecondsAreJitterHoweverLargeTheirRatio() {
    RunReport fast = run(1000, 0, 1).build();

    assertThat(Comparisons.of(fast, run(1000, 0, 6).build(), 10).getRegressed()).isFalse();
    assertThat(Comparisons.of(fast, run(1000, 0, 6.1).build(), 10).getRegressed()).isTrue();
  }

  @Test
  void lossIsComparedAsAShareSoThatALongerRunIsNotWorse() {
    RunReport.Builder longer = run(1000, 100, 100);
    longer.getTotalsBuilder().setSent(100_000);

    MeasureChange loss =
        measure(Comparisons.of(run(1000, 10, 100).build(), longer.build(), 0), "loss");

    assertThat(loss.getB()).isEqualTo(0.1);
    assertThat(loss.getJudgement()).isEqualTo("same");
  }

  @Test
  void whatOneRunDidNotObserveIsAbsentAndNotJudged() {
    RunComparison result =
        Comparisons.of(run(1000, 0, 100).clearDelivery().build(), run(1000, 5, 100).build(), 10);

    assertThat(measure(result, "loss").hasA()).isFalse();
    assertThat(measure(result, "loss").hasChangePercent()).isFalse();
    assertThat(result.getRegressed()).isFalse();
  }

  @Test
  void aRunThatCouldNotTellItsLossIsNotTheSame() {
    RunReport.Builder unsure = run(1000, 0, 100);
    unsure.getDeliveryBuilder().clearLost().setUnconfirmed(5000);

    RunComparison result = Comparisons.of(run(1000, 0, 100).build(), unsure.build(), 10);

    assertThat(result.getVerdict())
        .isEqualTo("B against A is inconclusive in loss; B could not measure it");
    assertThat(measure(result, "loss").getReason()).isEqualTo("B could not measure it");
  }

  @Test
  void specsDifferInTheWordsOfTheCommandLine() {
    Settings a = new Settings().add("rate", "5k").add("duration", "90s").add("format", "gelf");
    Settings b = new Settings().add("rate", "9k").add("duration", "1m30s").add("size", "200");

    RunComparison result =
        Comparisons.of(
            RunReport.newBuilder().setSpec(a.toSpec(Settings.Files.NONE)).build(),
            RunReport.newBuilder().setSpec(b.toSpec(Settings.Files.NONE)).build(),
            10);

    assertThat(result.getDifferencesList())
        .extracting(SettingChange::getSetting, SettingChange::getA, SettingChange::getB)
        .containsExactly(
            tuple("rate", "5k", "9k"), tuple("format", "gelf", ""), tuple("size", "", "200"));
  }

  @Test
  void aRunThatFailedIsNeverBetter() {
    RunReport failed =
        run(1000, 0, 20).setName("after").setPassed(false).setVerdict("36% skipped").build();
    RunReport passed = run(1000, 0, 100).setName("before").build();

    RunComparison result = Comparisons.of(passed, failed, 10);

    assertThat(result.getVerdict()).isEqualTo("B (after) failed");
    assertThat(result.getRegressed()).isTrue();
    assertThat(result.getB().getVerdict()).isEqualTo("36% skipped");
    assertThat(measure(result, "p99").getJudgement()).isEqualTo("inconclusive");
    assertThat(Comparisons.of(failed, passed, 10).getRegressed()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({"200, 200, same", "5000, 5000, same", "5000, 2500, worse"})
  void ofDifferentPlansOnlyTheShareThatWasMetIsJudged(int planned, int sent, String outcome) {
    assertThat(Comparisons.of(paced(1000, 1000), paced(planned, sent), 10).getOutcome())
        .isEqualTo(outcome);
  }

  @ParameterizedTest
  @CsvSource({"1520, 530, worse, worse", "1060, 70, same, worse", "1520, 10, inconclusive, same"})
  void thePipelinesOwnLatencyIsJudgedBehindALinger(
      double p99, double own, String whole, String pipeline) {
    RunComparison result = Comparisons.of(lingering(1000, 10), lingering(p99, own), 10);

    assertThat(measure(result, "p99").getJudgement()).isEqualTo(whole);
    assertThat(measure(result, "pipeline.p99").getJudgement()).isEqualTo(pipeline);
    assertThat(result.getRegressed()).isEqualTo(pipeline.equals("worse"));
  }

  @Test
  void anOlderReportWithoutThePipelinesLatencyIsComparedByTheRest() {
    assertThat(Comparisons.of(run(1000, 0, 1000).build(), lingering(1000, 10), 10).getOutcome())
        .isEqualTo("same");
  }

  @Test
  void aGapThatTheObserversBacklogOrSlowerPollsExplainIsInconclusive() {
    RunReport.Builder busy = lingering(4000, 3010).toBuilder();
    busy.getDeliveryBuilder().getObserverDelayMsBuilder().setP99(3000);
    RunReport.Builder polled = lingering(2000, 1010).toBuilder();
    polled.getDeliveryBuilder().setPollIntervalMs(1100);

    assertThat(
            measure(Comparisons.of(lingering(1000, 10), busy.build(), 10), "pipeline.p99")
                .getReason())
        .endsWith("3,000 ms can be the observer's own backlog");
    assertThat(Comparisons.of(lingering(1000, 10), polled.build(), 10).getOutcome())
        .isEqualTo("inconclusive");
  }

  static RunReport lingering(double p99, double pipelineP99) {
    RunReport.Builder run = run(1000, 0, p99);
    run.getLagMsBuilder().setP99(1000);
    run.getDeliveryBuilder().getPipelineLatencyMsBuilder().setP50(1).setP99(pipelineP99);
    return run.build();
  }

  private static RunReport paced(int plannedRate, int rate) {
    RunReport.Builder run = run(rate, 0, 100).setDurationS(10).setPlannedDurationS(10);
    run.getTotalsBuilder().setPlanned(10L * plannedRate);
    return run.build();
  }

  @ParameterizedTest
  @CsvSource({
    "647, none, 0, inconclusive",
    "647, target, 0, worse",
    "300, none, 0, worse",
    "0, none, 660, inconclusive"
  })
  void aGapThatOurOwnLagOrTheClocksExplainIsInconclusive(
      double lag, String limit, double clocks, String outcome) {
    RunReport.Builder later = run(1000, 0, 200 + 664).setLimitedBy(limit);
    later.getLagMsBuilder().setP99(lag);
    later.getDeliveryBuilder().setClockUncertaintyMs(clocks);

    RunComparison result = Comparisons.of(run(1000, 0, 200).build(), later.build(), 10);

    assertThat(result.getOutcome()).isEqualTo(outcome);
    assertThat(result.getRegressed()).isEqualTo(outcome.equals("worse"));
  }

  @ParameterizedTest
  @CsvSource({
    "target, 50, target, worse",
    "target, 200, target, better",
    "target, 50, generator, inconclusive",
    "range, 200, target, inconclusive",
    "range, 50, target, worse",
    "target, 200, range, better",
    "target, 105, target, same",
    "target, 200, '', worse"
  })
  void aCapacityThatTheTargetDidNotLimitIsALowerBound(
      String limitA, double capacityB, String limitB, String outcome) {
    CapacityReport a = CapacityReport.newBuilder().setCapacity(100).setLimitedBy(limitA).build();
    CapacityReport b = a.toBuilder().setCapacity(capacityB).setLimitedBy(limitB).build();

    assertThat(CapacityComparisons.of(a, b, 10).getOutcome()).isEqualTo(outcome);
  }

  static RunReport.Builder run(double rate, long lost, double p99) {
    RunReport.Builder run = RunReport.newBuilder().setState("completed").setPassed(true);
    run.getTotalsBuilder().setSent(10_000).setRate(rate);
    run.getDeliveryBuilder().setLost(lost).getLatencyMsBuilder().setP50(1).setP99(p99);
    return run;
  }

  private static MeasureChange measure(RunComparison result, String name) {
    return result.getMeasuresList().stream()
        .filter(m -> m.getMeasure().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
