package io.loadctl.traffic.series;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.SeriesSamples;
import org.junit.jupiter.api.Test;

class SamplesTest {
  private final Samples samples = new Samples();

  @Test
  void aSecondWithoutASampleIsAGapAndNotZero() {
    samples.add(0, -4);
    samples.add(1, Double.NaN);
    samples.add(3, -2);

    assertThat(samples.value(Merge.MAX, 1, 3)).isEmpty();
    assertThat(samples.value(Merge.MAX, 0, 4)).hasValue(-2);
    assertThat(samples.value(Merge.MEAN, 0, 4)).hasValue(-3);
    assertThat(samples.value(Merge.SUM, 0, 4)).hasValue(-6);
    assertThat(samples.sampledSeconds()).isEqualTo(2);
  }

  @Test
  void aCopyThatIsToldOnlyTheChangesKeepsTheMeanAndPeakOfALongRun() {
    Samples copy = new Samples();
    int told = 0;
    for (int second = 0; second < 100_000; second++) {
      samples.add(second, second == 777 ? 100_001 : 1);
      if (second % 10 == 9) {
        SeriesSamples changes = samples.takeChanges(false).build();
        told += changes.getCountsCount();
        copy.replace(changes);
        copy.replace(changes);
      }
    }

    assertThat(copy.value(Merge.MEAN, 0, Long.MAX_VALUE)).hasValue(2);
    assertThat(copy.value(Merge.MAX, 768, 800)).hasValue(100_001);
    assertThat(copy.value(Merge.MAX, 800, 100_000)).hasValue(1);
    assertThat(copy.sampledSeconds()).isEqualTo(100_000);
    assertThat(copy.takeChanges(true).getCountsCount()).isLessThanOrEqualTo(3600);
    assertThat(told).isLessThan(50_000);
  }

  @Test
  void cellsPastTheLimitAreRefused() {
    SeriesSamples far =
        SeriesSamples.newBuilder()
            .setStepS(1)
            .setFirst(-1)
            .addCounts(1)
            .addSums(1)
            .addMaxima(1)
            .build();

    assertThatThrownBy(() -> samples.replace(far)).hasMessageContaining("malformed");
  }
}
