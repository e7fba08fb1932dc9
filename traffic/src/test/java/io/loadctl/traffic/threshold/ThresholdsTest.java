package io.loadctl.traffic.threshold;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ThresholdsTest {
  @ParameterizedTest
  @CsvSource({
    "loss<0.01%, LOSS, BELOW, 0.01, true, false",
    "p99<250ms, P99, BELOW, 250, false, false",
    "latency.p99.9 <= 1.5s, P999, AT_MOST, 1500, false, false",
    "rate>=99%, RATE, AT_LEAST, 99, true, false",
    "RATE > 50k/s, RATE, ABOVE, 50000, false, false",
    "skipped==0, SKIPPED, EQUAL, 0, false, false",
    "lost=0, LOSS, EQUAL, 0, false, false",
    "sent>=1.5M, SENT, AT_LEAST, 1500000, false, false",
    "agent.rate>=95%, RATE, AT_LEAST, 95, true, true",
    "catch-up<30s, CATCH_UP, BELOW, 30000, false, false",
    "memory<500MB, MEMORY, BELOW, 500000000, false, false",
    "cpu<=0.5, CPU, AT_MOST, 0.5, false, false",
    "series.node:Queue_size.max<10k, SERIES_MAX, BELOW, 10000, false, false",
    "received { Level = WARN } >= 10%, RECEIVED, AT_LEAST, 10, true, false",
    "agent.lag.max<1s, LAG_MAX, BELOW, 1000, false, true"
  })
  void readsRulesAsPeopleWriteThem(
      String rule,
      Measure measure,
      Comparison comparison,
      BigDecimal limit,
      boolean percent,
      boolean everyAgent) {
    Threshold threshold = Threshold.parse(rule);

    assertThat(
            List.<Object>of(
                threshold.measure(),
                threshold.comparison(),
                threshold.percent(),
                threshold.everyAgent()))
        .containsExactly(measure, comparison, percent, everyAgent);
    assertThat(threshold.limit()).isEqualByComparingTo(limit);
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "loss | in quotes",
        "los<1 | did you mean loss?",
        "p95<1s | the percentiles are",
        "p99<250 | with a unit",
        "p99<5% | cannot be a percentage",
        "loss<0.5 | did you mean 0.5%?",
        "loss=>1 | not a comparison",
        "rate>=101% | never above 100%",
        "loss<-1 | not a whole number",
        "agent.p99<1s | only for the whole run",
        "loss{lvl=debug}==0 | did you mean level?",
        "loss{level=debgu}==0 | did you mean debug?",
        "loss{debug}==0 | write the scope like",
        "loss{level=info,level=debug}==0 | write a rule for each",
        "sent{place=siem}>0 | not measured at a place",
        "p99{place=siem,level=err}<1s | leave out {level=err}",
        "p99{stream=web}<1s | not known by stream or priority",
        "agent.loss{stream=web}==0 | not known by stream or priority",
        "series.queue<5 | series.queue_size.max",
        "cpu<500m | a number of cores",
        "cpu_s_per_million<500m | a number without a unit",
        "rate>fast | neither a percentage"
      })
  void saysHowToMendABadRule(String rule, String advice) {
    assertThatThrownBy(() -> Threshold.parse(rule))
        .isInstanceOf(BadInputException.class)
        .hasMessageContaining(advice);
  }

  @Test
  void whateverCanGoWrongHasADefault() {
    assertThat(rules(spec("1k"))).containsExactly("rate>=99%", "failed==0", "unknown==0");
    assertThat(rules(spec("1k").addVerify("fleet")))
        .containsExactly(
            "rate>=99%",
            "loss==0", "failed==0", "unaccounted==0", "corrupt==0", "duplicates==0", "silence==0s");
  }

  @Test
  void aDrillExpectsOutagesAndRetriesAndRulesOnContentExpectChangedText() {
    for (RunSpec.Builder drill :
        List.of(spec("1k").addSinkFaults("1s..2s: stall"), spec("1k").addCommandTimesS(1))) {
      assertThat(rules(drill.addVerify("fleet")))
          .contains("loss==0", "corrupt==0")
          .doesNotContain("duplicates==0", "silence==0s");
    }
    assertThat(rules(spec("1k").addVerify("fleet").addForbid("secret")))
        .doesNotContain("corrupt==0");
  }

  @Test
  void aRuleReplacesOnlyTheDefaultOnItsOwnMeasure() {
    List<String> own = List.of("lost<1%", "agent.rate>=95%", "unknown<5", "catch-up<9s");
    assertThat(rules(spec("1k").addVerify("fleet").addAllThresholds(own)))
        .containsExactly(
            "rate>=99%",
            "failed==0",
            "corrupt==0",
            "duplicates==0",
            "lost<1%",
            "agent.rate>=95%",
            "unknown<5",
            "catch-up<9s");
  }

  @Test
  void noThresholdsDropsTheDefaultsAndKeepsTheUsersOwn() {
    assertThat(rules(spec("1k").setNoThresholds(true).addThresholds("skipped==0")))
        .containsExactly("skipped==0");
  }

  @Test
  void anUnpacedRunHasNoPercentageOfItsRate() {
    assertThat(rules(spec("max"))).containsExactly("sent>0", "failed==0", "unknown==0");
    assertThatThrownBy(() -> rules(spec("max").addThresholds("rate>=99%")))
        .hasMessageContaining("rate>=500k");
  }

  @Test
  void aRuleOnDeliveryNeedsAnObserver() {
    assertThatThrownBy(() -> rules(spec("1k").addThresholds("p99<1s")))
        .hasMessageContaining("add --verify");
  }

  @Test
  void rulesOnContentBringTheirDefaults() {
    assertThat(rules(spec("1k").addVerify("fleet").addForbid("secret").addRequire("ok")))
        .endsWith("forbidden==0", "unmatched==0");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "silence<5s | needs the times at which messages arrive",
        "loss{stream=wbe}==0 | did you mean web?",
        "forbidden<5 | --forbid",
        "memory<1GB | add --watch"
      })
  void aRuleThatTheRunCouldNeverMeasureIsRefusedBeforeIt(String rule, String advice) {
    RunSpec.Builder spec = spec("1k").addVerify("http://127.0.0.1:9200/logs").addThresholds(rule);
    spec.getStreamsBuilder(0).setName("web");

    assertThatThrownBy(() -> rules(spec)).hasMessageContaining(advice);
  }

  private static RunSpec.Builder spec(String rate) {
    return RunSpec.newBuilder()
        .addStreams(StreamSpec.newBuilder().setLoad(LoadSpec.newBuilder().setRate(rate)));
  }

  private static List<String> rules(RunSpec.Builder spec) {
    Thresholds.check(spec.build());
    return Thresholds.of(spec.build()).stream().map(Threshold::rule).toList();
  }
}
