package io.loadctl.observer;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.Sightings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ActiveObservationTest {
  private static final ObserveOrder ORDER = ObserveOrder.newBuilder().setRunId("run").build();

  @Test
  void aPlaceThatCannotBeObservedIsReportedAsAFailure() {
    assertFailsInItsReport(
        order -> {
          throw new OutOfMemoryError("no room");
        });
  }

  @Test
  void soIsAnObservationThatBreaksDownLater() {
    Tallies tallies = new Tallies(() -> 0, 0);
    assertFailsInItsReport(
        order ->
            tallies.observe(
                "run",
                totals -> {
                  throw new OutOfMemoryError("no room");
                }));
    assertThat(tallies.runs()).isEmpty();
  }

  private static void assertFailsInItsReport(PlaceReader reader) {
    List<Sightings> reports = new ArrayList<>();
    try (ActiveObservation observation = new ActiveObservation(reader, ORDER)) {
      observation.reportChanges(0, 0, false, reports::add);
      observation.reportChanges(1, 0, false, reports::add);
    }
    assertThat(reports.stream().map(report -> report.getTotals().getFailure()))
        .containsExactly("the observer broke down: java.lang.OutOfMemoryError: no room");
  }
}
