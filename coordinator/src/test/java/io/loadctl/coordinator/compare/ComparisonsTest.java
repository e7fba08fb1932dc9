package io.loadctl.coordinator.compare;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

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
