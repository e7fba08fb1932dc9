package io.loadctl.coordinator.leader;

import static org.assertj.core.api.Assertions.assertThat;

import java.time.Duration;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CadenceTest {
  @ParameterizedTest
  @CsvSource({"1, 1000, 1, 1", "10, 0, 10, 1", "10, 5000, 50, 5", "60, 5000, 60, 5"})
  void onlyALargeFleetIsHeardLessOften(long given, int agents, long lease, long heartbeat) {
    assertThat(Cadence.of(Duration.ofSeconds(given), agents))
        .isEqualTo(new Cadence(lease * 1_000_000_000, heartbeat * 1_000_000_000));
  }
}
