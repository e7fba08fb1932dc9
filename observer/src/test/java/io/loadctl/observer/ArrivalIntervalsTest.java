package io.loadctl.observer;

import static java.util.concurrent.TimeUnit.MILLISECONDS;
import static java.util.concurrent.TimeUnit.SECONDS;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.ArrivalInterval;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ArrivalIntervalsTest {
  private final ArrivalIntervals intervals = new ArrivalIntervals(0);

  @Test
  void aDayOfArrivalsFitsInBoundedMemoryAndStillDatesAShortSilence() {
    long recorded = 0;
    for (long millis = 0; millis < 86_400_000; millis += 200) {
      if (millis <= 17_000 || millis >= 20_000) {
        intervals.record(MILLISECONDS.toNanos(millis), 3, 1);
        recorded += 3;
      }
    }

    List<ArrivalInterval> reported = changes();
    assertThat(reported.size()).isLessThanOrEqualTo(16_384);
    assertThat(reported.stream().mapToLong(ArrivalInterval::getDistinct).sum()).isEqualTo(recorded);
    assertThat(reported)
        .filteredOn(each -> each.getPauseFromNanos() == SECONDS.toNanos(17))
        .singleElement()
        .returns(SECONDS.toNanos(20), ArrivalInterval::getPauseUntilNanos);
  }

  @Test
  void onlyWhatHasChangedIsToldAgain() {
    intervals.record(0, 1, 0);
    intervals.record(SECONDS.toNanos(1), 1, 0);
    assertThat(changes()).hasSize(2);

    intervals.record(SECONDS.toNanos(1) - 5, 2, 0);

    assertThat(changes()).singleElement().returns(3L, ArrivalInterval::getDistinct);
    assertThat(changes()).isEmpty();
  }

  private List<ArrivalInterval> changes() {
    List<ArrivalInterval> reported = new ArrayList<>();
    intervals.reportChanges(false, reported::add);
    return reported;
  }
}
