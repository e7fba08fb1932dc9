package io.loadctl.coordinator.schedule;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.grpc.Status;
import io.loadctl.proto.v1.AddScheduleRequest;
import io.loadctl.proto.v1.Firing;
import io.loadctl.proto.v1.RunScheduleRequest;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.ScheduleInfo;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SchedulerTest {
  private static final String FIVE_PAST = FiringPolicy.runId("s", Bench.MIDNIGHT.plusSeconds(300));
  private static final String TEN_PAST = FiringPolicy.runId("s", Bench.MIDNIGHT.plusSeconds(600));

  private Bench bench;
  private Scheduler scheduler;

  @BeforeEach
  void start(@TempDir Path directory) throws IOException {
    bench = new Bench(directory);
    scheduler = bench.member("a", 1);
  }

  @AfterEach
  void stop() {
    bench.close();
  }

  @Test
  void twoMembersThatBothThinkTheyLeadFireEachTimeOnce() throws IOException {
    Scheduler rival = bench.member("b", 1);
    assertThat(add(Bench.schedule().setOverlap("allow")).getNext(0))
        .isEqualTo("2026-01-01T00:05:00Z");

    for (int second : List.of(299, 300, 301, 250, 300, 630)) {
      bench.stepAt(second, scheduler, rival);
    }

    assertThat(bench.starts).containsExactly(FIVE_PAST, TEN_PAST);
    assertThat(bench.report(FIVE_PAST).getSpec().getName()).isEqualTo("s");
    assertThat(bench.report(FIVE_PAST).getSpec().hasSeed()).isFalse();
  }

  @ParameterizedTest
  @CsvSource({
    "skip, skipped skipped running",
    "queue, skipped queued running",
    "allow, running running running",
    "replace, running failed failed"
  })
  void theOverlapPolicyDecidesWhileARunIsGoing(String overlap, String expected) {
    add(Bench.schedule().setOverlap(overlap));

    IntStream.of(300, 600, 601, 900, 901).forEach(second -> bench.stepAt(second, scheduler));

    assertThat(outcomes()).isEqualTo(expected);
  }

  @Test
  void aQueuedTimeStartsWhenTheRunBeforeItEndsHoweverLate() {
    add(Bench.schedule().setOverlap("queue"));
    bench.stepAt(300, scheduler);
    bench.stepAt(600, scheduler);

    bench.finishRuns(true);
    bench.stepAt(800, scheduler);

    assertThat(bench.starts).containsExactly(FIVE_PAST, TEN_PAST);
    assertThat(outcomes()).isEqualTo("running passed");
  }

  @ParameterizedTest
  @CsvSource({"skip, missed, 0", "run, running, 1"})
  void aYearWithoutCoordinatorsGivesAtMostOneRun(String missed, String expected, int runs)
      throws IOException {
    add(Bench.schedule().setMissed(missed).setOverlap("allow"));
    bench.powerCut();
    scheduler = bench.member("a", 1);

    bench.stepAt(365 * 86_400 + 100, scheduler);

    assertThat(outcomes()).isEqualTo(expected);
    assertThat(scheduler.catalog().list().get(0).getFirings(0).getDue())
        .isEqualTo("2027-01-01T00:00:00Z");
    assertThat(bench.starts).hasSize(runs);
  }

  @Test
  void aTimeWaitsAMinuteForAgentsAndIsThenRefusedInWords() {
    add(Bench.schedule());
    bench.answer = Status.FAILED_PRECONDITION.withDescription("no agents");
    IntStream.of(300, 361, 600).forEach(second -> bench.stepAt(second, scheduler));
    bench.answer = Status.OK;
    bench.stepAt(630, scheduler);

    assertThat(outcomes()).isEqualTo("running refused");
    assertThat(scheduler.catalog().list().get(0).getFirings(1).getDetail()).isEqualTo("no agents");
    assertThat(bench.starts).containsExactly(TEN_PAST);
  }

  @Test
  void aPauseOutlastsAReplaceAndItsTimesAreNotMadeUpFor() {
    add(Bench.schedule().setMissed("run"));
    scheduler.catalog().pause("s");
    assertThat(add(Bench.schedule().setMissed("run").setOverlap("allow")).getPaused()).isTrue();
    bench.stepAt(310, scheduler);
    scheduler
        .catalog()
        .run(RunScheduleRequest.newBuilder().setName("s").setRunId("by-hand").build());

    scheduler.catalog().resume("s");
    IntStream.of(311, 600).forEach(second -> bench.stepAt(second, scheduler));

    assertThat(bench.starts).containsExactly("by-hand", TEN_PAST);
  }

  @Test
  void aNameIsTakenExceptForARepeatOfTheSameRequest() {
    AddScheduleRequest.Builder request =
        AddScheduleRequest.newBuilder().setSchedule(Bench.schedule()).setRequestId("1");
    scheduler.catalog().add(request.clone().setDryRun(true).build());
    assertThat(scheduler.catalog().list()).isEmpty();

    assertThat(scheduler.catalog().add(request.build()))
        .isEqualTo(scheduler.catalog().add(request.build()));
    assertThatThrownBy(() -> scheduler.catalog().add(request.setRequestId("2").build()))
        .hasMessageContaining("there is a schedule named s already");
  }

  @Test
  void aStaleDiskNeverBringsBackARemovedSchedule() throws IOException {
    add(Bench.schedule());
    bench.member("stale", 1);
    bench.powerCut();
    bench.member("a", 1).catalog().remove("s");
    bench.powerCut();

    Scheduler stale = bench.member("stale", 2);
    assertThatThrownBy(() -> bench.stepAt(300, stale)).hasMessageContaining("still reading");
    bench.member("a", 2);
    bench.stepAt(301, stale);

    assertThat(bench.starts).isEmpty();
    bench.powerCut();
    assertThat(bench.member("stale", 1).catalog().list()).isEmpty();
  }

  @Test
  void aMistakeIsRefusedWhenTheScheduleIsAdded() {
    RunSpec spec = Bench.schedule().getSpec();
    RunSpec.Builder endless = spec.toBuilder();
    endless.getStreamsBuilder(0).getLoadBuilder().setForever(true);

    Map.of(
            "must have an end", Bench.schedule().setSpec(endless),
            "--verify fleet",
                Bench.schedule().setSpec(spec.toBuilder().addVerify("tcp://127.0.0.1:5140")),
            "how many agents", Bench.schedule().setSpec(spec.toBuilder().clearAgents()),
            "never comes", Bench.schedule().setCron("0 0 30 2 *"),
            "unknown zone", Bench.schedule().setZone("Mars/Olympus"),
            "did you mean queue?", Bench.schedule().setOverlap("que"),
            "up to 40 letters", Bench.schedule().setName("../x"),
            "must begin with LOADCTL_WEBHOOK", Bench.schedule().setWebhookEnv("LOADCTL_TOKEN"),
            "not an http", Bench.schedule().setWebhookEnv("LOADCTL_WEBHOOK_BAD"))
        .forEach(
            (advice, schedule) ->
                assertThatThrownBy(() -> add(schedule))
                    .hasMessageContaining(advice)
                    .hasMessageNotContaining("secret"));
    assertThat(scheduler.catalog().list()).isEmpty();
  }

  private ScheduleInfo add(Schedule.Builder schedule) {
    return scheduler
        .catalog()
        .add(AddScheduleRequest.newBuilder().setSchedule(schedule).setReplace(true).build());
  }

  private String outcomes() {
    return scheduler.catalog().list().get(0).getFiringsList().stream()
        .map(Firing::getOutcome)
        .collect(Collectors.joining(" "));
  }
}
