package io.loadctl.coordinator.verdict;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.Totals;
import java.util.Collections;
import java.util.OptionalLong;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class VerdictTest {
  private final RunReport.Builder report =
      RunReport.newBuilder()
          .setDurationS(10)
          .setPlannedDurationS(10)
          .setTotals(
              Totals.newBuilder()
                  .setPlanned(10_100)
                  .setSent(10_000)
                  .setSkipped(70)
                  .setFailed(20)
                  .setUnknown(10)
                  .setRate(1000))
          .setLagMs(Percentiles.newBuilder().setP99(3).setMax(40))
          .setDelivery(
              Delivery.newBuilder()
                  .setReceived(9_999)
                  .setLost(1)
                  .setDuplicates(2)
                  .putMissingByAgent("b", 1)
                  .setLatencyMs(Percentiles.newBuilder().setP50(10).setP99(250).setMax(900)))
          .addAgents(AgentRow.newBuilder().setName("a").setPlanned(5000).setSent(5000))
          .addAgents(
              AgentRow.newBuilder().setName("b").setPlanned(5050).setSent(5000).setSkipped(50))
          .addAgents(AgentRow.newBuilder().setName("idle"))
          .addAgents(AgentRow.newBuilder().setState("unassigned").setPlanned(50).setSkipped(50));

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "loss<0.01% | false | 0.01%",
        "loss<=0.01% | true | 0.01%",
        "loss==0 | false | 1",
        "received>=99.99% | true | 99.99%",
        "duplicates<3 | true | 2",
        "p99<250ms | false | 250 ms",
        "p50<=10ms | true | 10 ms",
        "max<1s | true | 900 ms",
        "lag.p99<2ms | false | 3 ms",
        "rate>=99% | true | 99%",
        "rate>=99.1% | false | 99%",
        "rate>=1k | true | 1,000/s",
        "planned==10100 | true | 10,100",
        "failed==20 | true | 20",
        "skipped<0.5% | false | 0.693%",
        "unknown==0 | false | 10",
        "agent.rate>=99% | true | 99% on b",
        "agent.rate>=100% | false | 99% on b",
        "agent.skipped==0 | false | 50 on b",
        "agent.loss==0 | false | 1 on b"
      })
  void judgesEachMeasureExactlyAtItsLimit(String rule, boolean passed, String detail) {
    ThresholdResult result = judge(rule);

    assertThat(result.getPassed()).isEqualTo(passed);
    assertThat(result.getDetail()).isEqualTo(detail);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "loss==0",
        "agent.loss==0",
        "p99<1h",
        "reordered==0",
        "lag.max<1h",
        "rate>=0%",
        "agent.rate>=0%"
      })
  void whatCannotBeMeasuredDoesNotPass(String rule) {
    report.clearDelivery().clearTotals().clearAgents();

    ThresholdResult result = judge(rule);

    assertThat(result.getPassed() || result.hasValue()).isFalse();
    assertThat(result.getDetail()).startsWith("not measured");
  }

  @Test
  void aCountThatIsReachedLateMissesTheRate() {
    report.getTotalsBuilder().setSent(10_100);

    report.setDurationS(10.9);
    assertThat(judge("rate>=99%").getValue()).isEqualTo(100);
    report.setDurationS(21);
    assertThat(judge("rate>=99%").getDetail()).isEqualTo("50% (a plan of 10.0 s took 21.0 s)");
  }

  @Test
  void onlyTheAgentThatEndedLateMissesItsRate() {
    report.setDurationS(21).getAgentsBuilder(0).addAllSentByInterval(Collections.nCopies(22, 1L));

    assertThat(judge("agent.rate>=95%").getDetail()).startsWith("50%").endsWith("on a");
  }

  @ParameterizedTest
  @CsvSource({
    "rate>=99%, 100000, false",
    "rate>=99.95%, 100000, true",
    "rate>=99.95%, , false",
    "rate>=5k, 100000, false",
    "failed==0, , true",
    "failed==21, , false",
    "failed<20, , true",
    "failed<=20, , false",
    "failed>50, , false",
    "skipped<0.5%, 100000, false",
    "skipped<0.05%, 100000, true",
    "skipped<0.05%, , false",
    "skipped==0%, , true",
    "loss==0, , true",
    "p99<1ms, , false",
    "max<500ms, , true",
    "unknown==0, , false",
    "sent==100000, 100000, true",
    "agent.skipped==0, , true",
    "agent.rate>=99.9%, 100000, false",
    "agent.rate>=99.99%, 100000, true"
  })
  void aRunIsHopelessOnlyIfAPerfectRestWouldNotSaveIt(
      String rule, Long plannedInAll, boolean hopeless) {
    OptionalLong all = plannedInAll == null ? OptionalLong.empty() : OptionalLong.of(plannedInAll);

    assertThat(Verdict.hopeless(with(rule), all).isPresent()).isEqualTo(hopeless);
  }

  @ParameterizedTest
  @ValueSource(strings = {"loss<1%", "received>=99%", "duplicates<3"})
  void aRuleDoesNotPassIfOnePlaceCouldNotCount(String rule) {
    Delivery counted = report.getDelivery().toBuilder().setObserver("a.log").build();
    report.getDeliveryBuilder().addObservers(counted).addObserversBuilder().setObserver("b.log");

    ThresholdResult result = judge(rule);

    assertThat(result.getPassed()).isFalse();
    assertThat(result.getDetail()).isEqualTo("not measured: no observer could tell at b.log");
  }

  @Test
  void anAgentsLossIsJudgedAtEveryPlace() {
    Delivery.Builder first = Delivery.newBuilder().setObserver("a.log").setLost(20);
    first.putMissingByAgent("a", 10).putMissingByAgent("b", 10);
    Delivery.Builder second = Delivery.newBuilder().setObserver("b.log").setLost(15);
    second.putMissingByAgent("a", 15);
    report.setDelivery(first.clone().addObservers(first).addObservers(second));

    assertThat(judge("agent.loss<=12").getDetail()).isEqualTo("15 on a at b.log");
  }

  @Test
  void anAgentsLossIsAShareOfWhatAllItsHoldersSent() {
    report.addAgents(AgentRow.newBuilder().setName("b").setPlanned(1000).setSent(1000));
    report.getDeliveryBuilder().setLost(60).putMissingByAgent("b", 60);

    assertThat(judge("agent.loss<2%").getDetail()).isEqualTo("1% on b");
    assertThat(judge("agent.received>=98%").getDetail()).isEqualTo("99% on b");
  }

  private ThresholdResult judge(String rule) {
    return Verdict.judge(with(rule)).get(0);
  }

  private RunReport with(String rule) {
    return report.setSpec(RunSpec.newBuilder().setNoThresholds(true).addThresholds(rule)).build();
  }
}
