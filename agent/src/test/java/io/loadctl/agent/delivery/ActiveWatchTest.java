package io.loadctl.agent.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.Sightings;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ActiveWatchTest {
  private static final Lookout LOOKOUT = Lookout.newBuilder().setRunId("run").build();

  @Test
  void aSiteThatCannotBeWatchedIsReportedAsAFailure() {
    assertFailsInItsReport(
        lookout -> {
          throw new OutOfMemoryError("no room");
        });
  }

  @Test
  void soIsAWatchThatBreaksDownLater() {
    Tallies tallies = new Tallies(() -> 0, 0);
    assertFailsInItsReport(
        lookout ->
            tallies.watch(
                "run",
                totals -> {
                  throw new OutOfMemoryError("no room");
                }));
    assertThat(tallies.runs()).isEmpty();
  }

  private static void assertFailsInItsReport(Site site) {
    List<Sightings> reports = new ArrayList<>();
    try (ActiveWatch watch = new ActiveWatch(site, LOOKOUT)) {
      watch.reportChanges(0, 0, false, reports::add);
      watch.reportChanges(1, 0, false, reports::add);
    }
    assertThat(reports.stream().map(report -> report.getTotals().getFailure()))
        .containsExactly("the observer broke down: java.lang.OutOfMemoryError: no room");
  }
}
