package io.loadctl.traffic.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatencySampleTest {
  private static final long MESSAGES = 1 << 20;

  @ParameterizedTest
  @CsvSource({"0, 0, 20480", "3, 1, 3328", "999, 5000, 21"})
  void bothEndsChooseTheSameFewWhoseWeightsAddUpToAll(int holder, int sender, int size) {
    long[] atAgent = sample(holder, sender).toArray();

    assertThat(
            LongStream.range(0, MESSAGES)
                .filter(n -> LatencySample.includes(holder, sender, n))
                .toArray())
        .isEqualTo(atAgent)
        .hasSize(size);
    assertThat(LongStream.of(atAgent).map(n -> LatencySample.weight(holder, sender, n)).sum())
        .isEqualTo(MESSAGES);
  }

  @Test
  void theSampleFallsOnEveryPlaceInARequest() {
    assertThat(sample(0, 0).filter(n -> n >= MESSAGES / 2).map(n -> n % 64).distinct().count())
        .isEqualTo(64);
  }

  private static LongStream sample(int holder, int sender) {
    return LongStream.iterate(
        LatencySample.next(holder, sender, 0),
        n -> n < MESSAGES,
        n -> LatencySample.next(holder, sender, n + 1));
  }
}
