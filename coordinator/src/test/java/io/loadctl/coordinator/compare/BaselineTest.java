package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.ComparisonsTest.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.coordinator.history.History;
import io.loadctl.coordinator.report.Wording;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BaselineTest {
  private static final Instant NOW = Instant.parse("2026-03-01T00:00:00Z");

  private History history;
  private int saved;

  @BeforeEach
  void openHistory(@TempDir Path directory) {
    history = new History(directory, InstantSource.fixed(NOW));
  }

  @AfterEach
  void closeHistory() {
    history.close();
  }

  @Test
  void aRegressionIsAMissedThresholdThatNamesBothFigures() throws IOException {
    save("first", "nightly", run(1000, 0, 100));

    assertThat(judged(run(800, 0, 100), against("first")))
        .containsExactly(
            "x rate>=baseline-10%: 800/s (-20%), against 1,000/s in first",
            "ok loss<=baseline+10%: 0%, against 0% in first",
            "ok p50<=baseline+10%: 1 ms, against 1 ms in first",
            "ok p99<=baseline+10%: 100 ms, against 100 ms in first");
    assertThat(judged(run(800, 0, 100), against("first").setTolerancePercent(20)))
        .allMatch(line -> line.startsWith("ok"));
  }

  @Test
  void lastPassedIsTheNewestWholeRunOfTheSameNameThatPassed() throws IOException {
    save("older", "nightly", run(1000, 0, 100));
    save("wanted", "nightly", run(1000, 0, 100));
    save("missed", "nightly", run(1000, 0, 100).setPassed(false));
    save("cut", "nightly", run(1000, 0, 100).setState("stopped"));
    save("other", "weekly", run(1000, 0, 100));

    assertThat(judged(run(1000, 0, 100), against("last-passed")))
        .isNotEmpty()
        .allMatch(line -> line.endsWith("in wanted"));
  }

  @Test
  void aCollectorThatTakesHalfAsMuchCpuAgainMisses() throws IOException {
    save("first", "nightly", CostDoubtsTest.costing(1_000_000, 4, 100, 1));

    assertThat(judged(CostDoubtsTest.costing(1_000_000, 6, 100, 1), against("first")))
        .filteredOn(line -> line.startsWith("x"))
        .containsExactly("x cpu_s_per_million<=baseline+10%: 6 s (+50%), against 4 s in first");
  }

  @Test
  void oneLuckyNightDoesNotMoveTheMedian() throws IOException {
    save("too-old", "nightly", run(1000, 0, 900));
    save("a", "nightly", run(1000, 0, 80));
    save("b", "nightly", run(1000, 0, 70));
    save("lucky", "nightly", run(1000, 0, 19));

    assertThat(judged(run(1000, 0, 75), against("last-passed")))
        .anyMatch(line -> line.startsWith("x p99"));
    assertThat(judged(run(1000, 0, 75), against("median:3")))
        .contains("ok p99<=baseline+10%: 75 ms (+7.14%), against 70 ms in the median of 3 runs");
    assertThat(judged(run(1000, 0, 90), against("median:9")))
        .contains("x p99<=baseline+10%: 90 ms (+20%), against 75 ms in the median of 4 runs");
    assertThatThrownBy(() -> Baseline.check(against("median:0").build(), history))
        .hasMessageContaining("like median:7");
  }

  @Test
  void theFirstRunOfANameHasNoBaselineAndPasses() {
    assertThat(judged(run(1, 0, 1), against("last-passed")))
        .singleElement()
        .asString()
        .startsWith("ok baseline");
  }

  @Test
  void aNamedBaselineThatHasGoneIsAMiss() {
    assertThat(judged(run(1, 0, 1), against("gone")))
        .singleElement()
        .asString()
        .startsWith("x baseline: not measured");
  }

  @Test
  void aRuleThatCouldNotBeJudgedIsInconclusiveAndTheVerdictSaysSo() throws IOException {
    save("first", "nightly", ComparisonsTest.lingering(1000, 10).toBuilder());
    RunReport.Builder later =
        ComparisonsTest.lingering(1520, 10).toBuilder().setSpec(against("first"));

    RunReport report = later.addAllThresholds(Baseline.judge(later.build(), history)).build();

    assertThat(report.getThresholdsList())
        .filteredOn(ThresholdResult::getInconclusive)
        .extracting(ThresholdResult::getRule)
        .containsExactly("p99<=baseline+10%");
    assertThat(Wording.verdict(report)).endsWith("; inconclusive: p99<=baseline+10%");
  }

  @Test
  void aRunThatDidNotMeasureWhatItsBaselineDidMisses() throws IOException {
    save("first", "nightly", run(1000, 0, 100));

    assertThat(judged(run(1000, 0, 100).clearDelivery(), against("first")))
        .contains("x loss<=baseline+10%: not measured, against 0% in first");
    assertThat(judged(run(1000, 0, 100).clearDelivery(), against("first").addVerify("fleet")))
        .contains("x loss<=baseline+10%: not measured, against 0% in first");
  }

  @Test
  void aBaselineThatCannotBeFoundIsRefusedBeforeTheRun() throws IOException {
    save("first", "nightly", run(1000, 0, 100));

    Baseline.check(against("nightly").build(), history);
    Baseline.check(against("last-passed").build(), history);
    assertThatThrownBy(() -> Baseline.check(against("nighty").build(), history))
        .hasMessageStartingWith("--baseline: no finished run is called \"nighty\"");
    assertThatThrownBy(() -> Baseline.check(against("last-passed").clearName().build(), history))
        .hasMessageEndingWith("add --name");
  }

  private static RunSpec.Builder against(String baseline) {
    return RunSpec.newBuilder().setName("nightly").setBaseline(baseline);
  }

  private List<String> judged(RunReport.Builder run, RunSpec.Builder spec) {
    return Baseline.judge(run.setId("new").setName("nightly").setSpec(spec).build(), history)
        .stream()
        .map(
            result ->
                (result.getPassed() ? "ok " : "x ") + result.getRule() + ": " + result.getDetail())
        .toList();
  }

  private void save(String id, String name, RunReport.Builder run) throws IOException {
    history.save(
        run.setId(id).setName(name).setStartedAt(NOW.plusSeconds(saved++).toString()).build());
  }
}
