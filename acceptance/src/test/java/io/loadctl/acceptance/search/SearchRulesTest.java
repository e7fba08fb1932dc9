package io.loadctl.acceptance.search;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.compare.Experiment;
import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.coordinator.series.RunQueries;
import io.loadctl.coordinator.verdict.Verdict;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.query.Queries;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.spec.Specs;
import io.loadctl.traffic.threshold.Threshold;
import io.loadctl.traffic.threshold.Thresholds;
import java.util.Optional;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** From the flags and an observer's tallies to the rules, the comparison and the experiment. */
class SearchRulesTest {
  private static final String INDEX = "http://127.0.0.1:9/logs";

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "query needle                                  | it needs a store to search",
        "verify I~verify loki+http://h~query needle    | several stores",
        "verify I~query needel                         | did you mean needle?",
        "verify I~query a.b=x                          | a name has",
        "verify I~query count~query count=x            | given twice",
        "verify I~query own=(nothing)                  | --query own",
        "verify I~query own={query                     | begins like JSON",
        "verify I~query-rate 5                         | it needs --query",
        "verify I~query count~query-rate 2k            | from 0.001 to 1000",
        "verify I~query count~threshold query.x.max<1s | add --query x",
        "verify I~query count~threshold query.count<1s | is written like",
        "verify loki+http://h~query count~query-time-field t | only for Elasticsearch",
        "verify clickhouse+http://h/d.t~query own=KILL QUERY WHERE 1 | only reads"
      })
  void aSearchLoadThatCannotRunIsRefused(String flags, String error) {
    assertThatThrownBy(() -> spec(flags))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(error);
  }

  @Test
  void aRuleReplacesOnlyTheDefaultOfItsOwnQuery() {
    RunSpec spec = spec("verify I~query needle~query Own=x~threshold query.Own.failed<1%");

    assertThat(Thresholds.of(spec))
        .map(Threshold::rule)
        .filteredOn(rule -> rule.startsWith("query"))
        .containsExactly("query.needle.failed==0", "query.needle.wrong==0", "query.Own.failed<1%");
  }

  @Test
  void aSinkIsToldOfTheDictionaryOnlyIfAQueryUsesItsWords() {
    RunSpec.Builder spec = RunSpec.newBuilder().addQueries("needle").addQueries("words=error");
    spec.addStreamsBuilder().getContentBuilder().getDictionaryBuilder().setName("users.txt");

    assertThat(Queries.order(spec.build()).hasDictionary()).isFalse();
    assertThat(Queries.order(spec.addQueries("user=randword").build()).hasDictionary()).isTrue();
  }

  @Test
  void quickFailuresCountAsTheSlowestAndLeaveHighPercentilesUnknown() {
    Histogram micros = new Histogram(3);
    IntStream.rangeClosed(1, 60).forEach(millis -> micros.recordValue(1000L * millis));
    QueryTally.Builder tally =
        QueryTally.newBuilder()
            .setPlanned(100)
            .setAnswered(60)
            .setFailed(40)
            .setLongestMicros(60_000)
            .setLatencyMicros(Latencies.encode(micros));

    RunReport report =
        described(tally, "~threshold query.count.p50<1s~threshold query.count.p90<1s", 0);

    assertThat(report.getQueries(0).getLatencyMs().getP50()).isBetween(50.0, 50.1);
    assertThat(Verdict.judge(report))
        .filteredOn(result -> result.getRule().contains("count.p"))
        .map(ThresholdResult::getPassed)
        .containsExactly(true, false);
  }

  @ParameterizedTest
  @CsvSource({
    "0.5, 200, 0, 0",
    "0.5, 201, 0, 1",
    "0.5, 201, 1, 0",
    "20, 1000, 0, 0",
    "20, 1001, 0, 1"
  })
  void aCountIsWrongAboveWhatWasSentByThenAndDuplicated(
      double seconds, long count, long duplicates, long wrong) {
    QueryTally.Builder tally = QueryTally.newBuilder().setPlanned(1).setAnswered(1);
    tally.addHighestCountsBuilder().setT(seconds).setCount(count);

    assertThat(described(tally, "", duplicates).getQueries(0).getWrong()).isEqualTo(wrong);
  }

  @ParameterizedTest
  @CsvSource({
    // A, B, the observer's error, our own lag
    "2, 3, 0, 0, same",
    "2, 9, 0, 0, worse",
    "12, 28, 20, 0, same",
    "12, 35, 20, 0, inconclusive",
    "12, 90, 20, 0, worse",
    "500, 1500, 2000, 0, inconclusive",
    "100, 200, 0, 95, inconclusive"
  })
  void aComparisonAndAnExperimentJudgeLatenciesAlike(
      double a, double b, double error, double lag, String judgement) {
    RunReport ofA = delivered(a, error, 0);
    RunReport ofB = delivered(b, error, lag);

    assertThat(Comparisons.of(ofA, ofB, 10).getOutcome()).isEqualTo(judgement);
    assertThat(experiment(ofA, ofB).getJudgement()).isEqualTo(judgement);
  }

  @Test
  void queryTimesAreComparedButTheP99OfAFewOnlyOverRounds() {
    assertThat(Comparisons.of(queried(20, 30, 500), queried(20, 90, 500), 10).getVerdict())
        .isEqualTo("B is worse than A in query.needle.p99");
    assertThat(Comparisons.of(queried(20, 30, 500), queried(40, 90, 500), 10).getVerdict())
        .isEqualTo("B is worse than A in query.needle");
    assertThat(Comparisons.of(queried(20, 30, 60), queried(20, 90, 60), 10).getOutcome())
        .isEqualTo("inconclusive");
    assertThat(experiment(queried(20, 30, 60), queried(10, 90, 60)).getVerdict())
        .isEqualTo("B is worse than A in query.needle.p99; better in query.needle.p50");
  }

  private static RunSpec spec(String flags) {
    Settings settings =
        new Settings().add("target", INDEX + "/_bulk").add("rate", "100").add("duration", "10s");
    for (String flag : flags.replace("verify I", "verify " + INDEX).split("~", -1)) {
      settings.add(flag.split(" ", 2)[0], flag.split(" ", 2)[1]);
    }
    return Specs.resolve(settings.toSpec(Settings.Files.NONE), FileSource.NONE);
  }

  /** A run of 100 messages in each of 10 seconds. */
  private static RunReport described(QueryTally.Builder tally, String flags, long duplicates) {
    RunSpec spec = spec("verify I~query count" + flags);
    RunReport.Builder report = RunReport.newBuilder().setSpec(spec);
    report.getTotalsBuilder().setPlanned(1000).setSent(1000);
    report.getDeliveryBuilder().setDuplicates(duplicates);
    IntStream.range(0, 10).forEach(t -> report.addTimelineBuilder().setT(t).setPlanned(100));
    RunQueries queries = new RunQueries(spec);
    queries.onSightings(
        ObserverHello.getDefaultInstance(),
        Sightings.newBuilder().setPlace(INDEX).addQueries(tally.setName("count")).build());
    queries.describe(report, true);
    return report.build();
  }

  private static RunReport delivered(double p99, double error, double lag) {
    RunReport.Builder run = RunReport.newBuilder().setState("completed").setPassed(true);
    run.getLagMsBuilder().setP99(lag);
    run.getDeliveryBuilder()
        .setPollIntervalMs(error / 2)
        .setClockUncertaintyMs(error / 2)
        .getLatencyMsBuilder()
        .setP99(p99);
    return run.build();
  }

  private static RunReport queried(double p50, double p99, int answers) {
    RunReport.Builder run = RunReport.newBuilder().setState("completed").setPassed(true);
    run.addQueriesBuilder()
        .setName("needle")
        .setAnswered(answers)
        .getLatencyMsBuilder()
        .setP50(p50)
        .setP99(p99);
    return run.build();
  }

  private static ExperimentReport experiment(RunReport a, RunReport b) {
    Experiment experiment = new Experiment("a", "b", 4, 10);
    for (int round = 1; round <= 4; round++) {
      experiment.add(round, Side.A, a);
      experiment.add(round, Side.B, b);
    }
    return experiment.report(Optional.empty());
  }
}
