package io.loadctl.coordinator.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import io.prometheus.metrics.model.snapshots.CounterSnapshot;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;

class PlaceMetricsTest {
  private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");

  private final PlaceMetrics metrics = new PlaceMetrics(START);

  @Test
  void overdueDoesNotFallWhenMessagesComeLateOrANewLeaderKnowsLess() {
    assertThat(overdueAfter(run("a", 1, 10, 0))).containsExactly(10.0);
    assertThat(overdueAfter(run("a", 1, 4, 6))).containsExactly(10.0);
    assertThat(overdueAfter(run("a", 1, 3, 6))).containsExactly(10.0);
    assertThat(overdueAfter(run("a", 1, 6, 6))).containsExactly(12.0);
  }

  @Test
  void aCoordinatorThatRestartsDoesNotJumpToWhatCameBefore() {
    assertThat(overdueAfter(run("a", -60, 500, 0))).containsExactly(0.0);
    assertThat(overdueAfter(run("a", -60, 502, 0))).containsExactly(2.0);
  }

  @Test
  void aRunThatReplacesAnotherGoesOnWithItsSeriesWhichEndsWithTheLast() {
    assertThat(overdueAfter(run("a", 1, 10, 0), run("b", 2, 1, 0))).containsExactly(11.0);
    assertThat(overdueAfter(run("b", 2, 2, 0))).containsExactly(12.0);
    assertThat(overdueAfter(run("b", 2, 2, 0).toBuilder().setState("stopped").build())).isEmpty();
  }

  private List<Double> overdueAfter(RunReport... runs) {
    metrics.update(List.of(runs));
    return metrics.counters().stream()
        .filter(metric -> metric.getMetadata().getName().equals("loadctl_place_overdue"))
        .flatMap(metric -> ((CounterSnapshot) metric).getDataPoints().stream())
        .map(CounterSnapshot.CounterDataPointSnapshot::getValue)
        .toList();
  }

  private static RunReport run(String id, int startedAfterS, long overdue, long late) {
    RunReport.Builder run =
        RunReport.newBuilder()
            .setId(id)
            .setName("canary")
            .setState("running")
            .setStartedAt(START.plusSeconds(startedAfterS).toString());
    run.getDeliveryBuilder()
        .setObserver("fleet")
        .getLiveBuilder()
        .setOverdue(overdue)
        .setLate(late)
        .addAllLatencyBuckets(Collections.nCopies(15, 0L));
    return run.build();
  }
}
