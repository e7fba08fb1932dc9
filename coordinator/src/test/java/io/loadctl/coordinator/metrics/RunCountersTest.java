package io.loadctl.coordinator.metrics;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Totals;
import java.time.Instant;
import java.util.List;
import org.junit.jupiter.api.Test;

class RunCountersTest {
  private static final Instant START = Instant.parse("2026-03-01T00:00:00Z");

  private final RunCounters counters = new RunCounters(START);

  @Test
  void aRunIsCountedOnceHoweverOftenItIsSeen() {
    counters.update(List.of(run("a", 1, "running", 40, 0)));
    counters.update(List.of(run("a", 1, "completed", 100, 0)));
    counters.update(List.of(run("b", 2, "stopped", 5, 0), run("a", 1, "completed", 100, 0)));

    assertThat(sum("messages_sent", "")).isEqualTo(105);
    assertThat(sum("runs_finished", "passed")).isEqualTo(1);
    assertThat(sum("runs_finished", "stopped")).isEqualTo(1);
    assertThat(sum("runs_finished", "failed")).isZero();
  }

  @Test
  void nothingFallsWhenHistoryDropsARunOrANewLeaderKnowsLess() {
    counters.update(List.of(run("b", 2, "running", 50, 0), run("a", 1, "completed", 100, 0)));
    counters.update(List.of(run("b", 2, "running", 30, 0)));
    assertThat(sum("messages_sent", "")).isEqualTo(150);

    counters.update(List.of(run("b", 2, "completed", 60, 0)));
    assertThat(sum("messages_sent", "")).isEqualTo(160);
  }

  @Test
  void aRestartDoesNotCountThePastAgain() {
    counters.update(
        List.of(run("live", -5, "running", 70, 0), run("old", -60, "completed", 100, 0)));
    counters.update(
        List.of(run("live", -5, "completed", 80, 0), run("old", -60, "completed", 100, 0)));

    assertThat(sum("messages_sent", "")).isEqualTo(10);
    assertThat(sum("runs_finished", "passed")).isEqualTo(1);
  }

  @Test
  void whatALostAgentMayStillReportIsCountedOnlyAtTheEnd() {
    counters.update(List.of(run("a", 1, "running", 0, 500)));
    counters.update(List.of(run("a", 1, "completed", 480, 20)));

    assertThat(sum("messages_unknown", "")).isEqualTo(20);
  }

  private long sum(String name, String result) {
    return counters.sum(
        RunCounters.ALL.stream()
            .filter(c -> c.name().equals(name) && c.result().equals(result))
            .findFirst()
            .orElseThrow());
  }

  private static RunReport run(
      String id, int startedAfterS, String state, long sent, long unknown) {
    return RunReport.newBuilder()
        .setId(id)
        .setState(state)
        .setPassed(true)
        .setStartedAt(START.plusSeconds(startedAfterS).toString())
        .setTotals(Totals.newBuilder().setSent(sent).setUnknown(unknown))
        .build();
  }
}
