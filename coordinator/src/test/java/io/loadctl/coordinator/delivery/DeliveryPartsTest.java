package io.loadctl.coordinator.delivery;

import static io.loadctl.coordinator.delivery.ModelPipeline.NEVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.DeliveryPart;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import io.loadctl.traffic.delivery.Latencies;
import java.util.List;
import java.util.function.Predicate;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeliveryPartsTest {
  private static final int USER_ERR = 11;
  private static final int USER_DEBUG = 15;
  private static final int MAIL_DEBUG = 23;

  private final ModelPipeline model = new ModelPipeline();

  @Test
  void lossThatFallsInOnePriorityIsSaidSo() {
    model.stream("s", 20, USER_DEBUG, USER_ERR);

    RunReport report = dropping(m -> m.level().equals("debug")).run();

    assertThat(report.getVerdict())
        .isEqualTo("1,000 messages never arrived (all 1,000 were user.debug)");
    assertThat(report.getDelivery().getPrioritiesMap().values())
        .extracting(DeliveryPart::getName, DeliveryPart::getReceived, DeliveryPart::getLost)
        .containsExactly(tuple("user.debug", 0L, 1000L), tuple("user.err", 1000L, 0L));
  }

  @Test
  void lossThatFallsInOneLevelOrStreamIsSaidSo() {
    model.stream("s", 3, USER_DEBUG, MAIL_DEBUG, USER_ERR);
    ModelPipeline two = new ModelPipeline().stream("web", 3, USER_ERR).stream("db", 3, USER_ERR);

    assertThat(dropping(m -> m.level().equals("debug")).run().getVerdict())
        .endsWith("(all 200 were of level debug)");
    assertThat(
            two.sink(m -> m.stream() == 1 && m.sequence() < 7 ? NEVER : m.due()).run().getVerdict())
        .endsWith("(all 7 were in stream db)");
  }

  /**
   * Debug is dropped everywhere, a tenth of the rest of web gets through, and db loses one more.
   */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      value = {
        "received{level=debug}==0 | true 0 | false 91 outside {level=debug}",
        "received{stream=web}>=5% | true 5% | false 101 outside {stream=web}",
        "received{stream=web,level=err}==10% | true 10% | false 201 outside {stream=web,level=err}",
        "loss{facility=mail}==100% | true 100% | false 191 outside {facility=mail}",
        "received{level=debug}==0 loss{stream=web}<=95% | true 95% | false 1 outside {level=debug} and {stream=web}",
        "loss{stream=db}<51% loss{stream=web}<1 | false 190 | true 0 outside {stream=db} and {stream=web}",
        "sent{level=err}==200 | true 200 | false 291",
        "corrupt{level=err}==0 | true 0 | false 291",
        "rate{stream=db}>=100% | true 100% | false 291",
        "received{level=info}==0 | false not measured: no message with {level=info} was sent | false 291 outside {level=info}"
      })
  void aScopedRuleCountsItsOwnMessagesAndTakesThemOutOfTheDefault(
      String rules, String last, String byDefault) {
    model.stream("web", 2, USER_DEBUG, USER_ERR).stream("db", 2, MAIL_DEBUG, USER_ERR);

    RunReport report =
        dropping(
                m ->
                    m.level().equals("debug")
                        || (m.stream() == 0 ? m.sequence() % 20 != 19 : m.sequence() == 1))
            .run(rules.split(" "));

    List<String> results =
        report.getThresholdsList().stream().map(r -> r.getPassed() + " " + r.getDetail()).toList();
    assertThat(report.getThresholds(1).getRule()).isEqualTo("loss==0");
    assertThat(results.get(1)).isEqualTo(byDefault);
    assertThat(results).last().isEqualTo(last);
  }

  @Test
  void aScopedRuleMustHoldAtEveryPlace() {
    model.stream("s", 2, USER_DEBUG, USER_ERR);

    RunReport report =
        dropping(m -> m.level().equals("debug"))
            .place("file:leaky.log", m -> m.due())
            .run("received{level=debug}==0");

    assertThat(report.getVerdict())
        .contains("missed received{level=debug}==0: 100 at file:leaky.log");
  }

  /** A stored record of format 1 may hold such counts. */
  @Test
  void arrivalsThatWereCountedWithoutAPriorityAreGivenToNone() {
    model.stream("s", 2, USER_DEBUG, USER_ERR);
    model.amend =
        totals -> {
          totals.getClassesBuilderList().forEach(counts -> counts.clearPriority());
          return totals;
        };

    Delivery delivery = dropping(m -> m.sequence() == 3).run().getDelivery();

    assertThat(delivery.getStreams(0).getLost()).isEqualTo(1);
    assertThat(delivery.getPrioritiesMap().values())
        .hasSize(2)
        .noneMatch(DeliveryPart::hasReceived);
  }

  @Test
  void aFailedMessageThatArrivesLeavesThePrioritiesUnknownRatherThanWrong() {
    model.stream("s", 2, USER_DEBUG, USER_ERR);
    model.ledger.addDeltasBuilder().addSendersBuilder().addFailed(0).addFailed(2);
    model.report.getStreamsBuilder(0).putPriorities("user.debug", 99).putPriorities("user.err", 99);
    model.report.getStreamsBuilder(0).getTotalsBuilder().setSent(198).setFailed(2);

    RunReport report = dropping(m -> m.sequence() == 3).run("loss{level=err}==0");

    assertThat(report.getDelivery().getStreams(0).getLost()).isEqualTo(1);
    assertThat(report.getDelivery().getPrioritiesMap().values())
        .hasSize(2)
        .noneMatch(DeliveryPart::hasLost);
    assertThat(report.getDelivery().getNotesList())
        .singleElement()
        .asString()
        .contains("arrived too");
    assertThat(report.getThresholds(report.getThresholdsCount() - 1).getDetail())
        .startsWith("not measured");
  }

  @Test
  void whatIsLostOfAPartlyRefusedRequestIsAcceptedMinusSeenAndHasNoRange() {
    model.stream("s", 3, USER_ERR);
    // 10 of the sequences 100..199 were refused, and 5 of 210..259.
    model
        .ledger
        .addDeltasBuilder()
        .addSendersBuilder()
        .addAllPartlyRefused(List.of(100L, 100L, 10L, 50L))
        .addAllRefusals(List.of(10L, 5L));

    RunReport report =
        dropping(
                m ->
                    m.sequence() == 7
                        || (m.sequence() >= 150 && m.sequence() < 163)
                        || (m.sequence() >= 210 && m.sequence() < 214))
            .run();

    Delivery delivery = report.getDelivery();
    assertThat(delivery)
        .returns(4L, Delivery::getLost)
        .returns(281L, Delivery::getReceived)
        .returns(1L, Delivery::getUnexpected);
    assertThat(delivery.getMissingList())
        .extracting(MissingRange::getFirstSequence)
        .containsExactly(7L);
    assertThat(delivery.getMissingByAgentMap()).containsEntry("agent-1", 4L);
    assertThat(report.getTimelineList())
        .extracting(TimelineRow::getLost)
        .containsExactly(1L, 3L, 0L);
    assertThat(delivery.getNotes(0)).startsWith("no range names 3 missing messages");
  }

  @Test
  void filesThatShareTheMessagesAreNamedWithTheWildcardThatJoinsThem() {
    model.stream("s", 2, USER_ERR);
    model.place("file:out/a/x.log", m -> m.sequence() % 4 == 3 ? m.due() : NEVER);
    model.place("file:out/b/y.log", m -> m.sequence() % 4 != 3 ? m.due() : NEVER);

    RunReport report = model.run();

    assertThat(report.getVerdict())
        .isEqualTo(
            "150 messages never arrived at file:out/a/x.log; 50 messages never arrived at file:out/b/y.log");
    assertThat(report.getDelivery().getNotes(0))
        .contains("use --verify 'file:out/*/*.log'", "--expect");
  }

  @Test
  void aStoresLatencyIsTheMarkersOwnWhateverTheLag() {
    model.stream("s", 2, USER_ERR).place("http://127.0.0.1:9200/logs", m -> m.due() + 2.4);
    model.report.getLagMsBuilder().setP50(1000).setP99(25_000).setMax(25_100);

    RunReport report = model.run("p99<8s");

    assertThat(report.getDelivery().getLatencyMs().getP50()).isBetween(2399.0, 2403.0);
    assertThat(report.getDelivery().getLatencyMs().getP99()).isBetween(2399.0, 2403.0);
    assertThat(report.getPassed()).isTrue();
  }

  @Test
  void anObserversBacklogIsNamedAsItsOwn() {
    Histogram micros = new Histogram(2);
    micros.recordValue(3_400_000);
    model.amend = totals -> totals.setOwnDelayMicros(Latencies.encode(micros)).setForbidden(0);

    RunReport report = model.stream("s", 2, USER_ERR).sink(m -> m.due() + 3.5).run("p99<1s");

    assertThat(report.getDelivery().getObserverDelayMs().getP50()).isBetween(3400.0, 3430.0);
    assertThat(report.getDelivery().getNotes(0))
        .contains("own observer", "3.4 s", "fewer --forbid");
    assertThat(report.getVerdict()).contains("missed p99<1s", "backlog of loadctl's own observer");
  }

  private ModelPipeline dropping(Predicate<ModelPipeline.Message> dropped) {
    return model.sink(message -> dropped.test(message) ? NEVER : message.due() + 0.001);
  }
}
