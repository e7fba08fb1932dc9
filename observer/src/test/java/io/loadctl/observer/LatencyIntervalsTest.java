package io.loadctl.observer;

import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.IntervalSightings;
import io.loadctl.traffic.delivery.Latencies;
import java.util.ArrayList;
import java.util.List;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class LatencyIntervalsTest {
  private final LatencyIntervals intervals = new LatencyIntervals(0);

  /** A timeline has at most 3,600 rows, each as wide as a power of two seconds. */
  @ParameterizedTest
  @CsvSource({"3600, 1", "4200, 2", "7200, 2", "14400, 4"})
  void aLongRunKeepsFewIntervalsYetNoneWiderThanARowOfItsTimeline(int seconds, int rowSeconds) {
    for (int second = 0; second < seconds; second++) {
      intervals.record(SECONDS.toNanos(second), second == 17 ? 250 : 100);
    }

    List<IntervalSightings> reported = new ArrayList<>();
    intervals.reportChanges(true, reported::add);

    assertThat(reported)
        .hasSize(seconds / rowSeconds)
        .allMatch(each -> each.getSeconds() == rowSeconds);
    Histogram withTheSlowOne = new Histogram(2);
    Latencies.add(withTheSlowOne, reported.get(17 / rowSeconds).getLatencyMicros());
    assertThat(withTheSlowOne.getMaxValue()).isEqualTo(250);
    assertThat(withTheSlowOne.getTotalCount()).isEqualTo(rowSeconds);
    assertThat(reported.stream().mapToLong(IntervalSightings::getReceived).sum())
        .isEqualTo(seconds);
  }
}
