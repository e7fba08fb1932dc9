package io.loadctl.coordinator.delivery;

import static io.loadctl.coordinator.delivery.ModelPipeline.NEVER;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.Outage;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.proto.v1.TimelineRow;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class OutagesTest {
  private static final double DELAY = 0.005;

  private final ModelPipeline model = new ModelPipeline();

  /** Nothing leaves a queue from one time until another, and then 250 messages a second do. */
  private static double queued(double due, double from, double until) {
    return DELAY + (due < from ? due : Math.max(due, until + (due - from) * 100 / 250));
  }

  @Test
  void aQueueThatIsEmptiedAtTwoAndAHalfTimesTheRateCatchesUpInTwoThirdsOfTheSilence() {
    RunReport report =
        model.stream("s", 60, 14)
            .sink(m -> queued(m.due(), 10, 25))
            .run("catch-up<30s", "silence<10s");

    Outage outage = report.getDelivery().getOutages(0);
    assertThat(report.getDelivery().getOutageCount()).isEqualTo(1);
    assertThat(outage.getT()).isCloseTo(10, within(0.02));
    assertThat(outage.getSilenceS()).isCloseTo(15, within(0.02));
    assertThat(outage.getCatchUpS()).isCloseTo(10, within(0.3));
    assertThat(outage.getPeakBacklog()).isCloseTo(1500, within(2L));
    assertThat(report.getTimeline(20))
        .returns(100L, TimelineRow::getReceived)
        .returns(0L, TimelineRow::getArrived)
        .returns(1100L, TimelineRow::getBacklog);
    assertThat(report.getTimeline(30).getArrived()).isEqualTo(250);
    assertThat(report.getEventsList())
        .extracting(Event::getKind)
        .containsExactly("outage", "catch-up");
    assertThat(report.getVerdict())
        .matches(
            "missed silence<10s: 15.01 s; nothing arrived for 15 s from 0:10, and catching up took 10(.\\d)? s");
  }

  @Test
  void theTimelineGoesOnThroughTheDrainAndStillAddsUp() {
    RunReport report = model.stream("s", 20, 14).sink(m -> queued(m.due(), 10, 25)).run();

    assertThat(report.getTimelineList()).hasSize(30).last().returns(0L, TimelineRow::getBacklog);
    assertThat(report.getTimelineList().stream().mapToLong(TimelineRow::getArrived).sum())
        .isEqualTo(report.getTimelineList().stream().mapToLong(TimelineRow::getReceived).sum())
        .isEqualTo(2000);
    assertThat(report.getDelivery().getCatchUpS()).isCloseTo(4, within(0.1));
  }

  @Test
  void eachOutageHasItsOwnLossAndWhatNeverArrivesIsNoBacklog() {
    RunReport report =
        model.stream("s", 60, 14)
            .sink(
                m ->
                    (m.due() >= 5 && m.due() < 15)
                            || (m.due() >= 30 && m.due() < 34)
                            || m.due() == 50
                        ? NEVER
                        : m.due() + DELAY)
            .run();

    assertThat(report.getDelivery().getOutagesList())
        .extracting(outage -> Math.round(outage.getSilenceS()), Outage::getLost)
        .containsExactly(tuple(10L, 1000L), tuple(4L, 400L));
    assertThat(report.getDelivery().getPeakBacklog()).isLessThan(3);
    assertThat(report.getDelivery().getCatchUpS()).isLessThan(0.3);
    assertThat(report.getVerdict())
        .isEqualTo(
            "1,401 messages never arrived; nothing arrived for 10 s from 0:05 (the longest of 2 outages)");
  }

  @Test
  void aPipelineThatNeverComesBackHasNoCatchUpAndItsMessagesMayOnlyBeLate() {
    RunReport report =
        model.stream("s", 30, 14)
            .sink(m -> m.due() < 10 ? m.due() + DELAY : NEVER)
            .run("catch-up<1h");

    assertThat(report.getDelivery().getSilenceS()).isCloseTo(20, within(0.02));
    assertThat(report.getDelivery().getOutages(0).getLost()).isEqualTo(2000);
    assertThat(report.getVerdict())
        .startsWith("2,000 messages had not arrived after 8 s; missed catch-up<1h: not measured");
  }

  @ParameterizedTest
  @ValueSource(doubles = {1.9, 2.1})
  void aFaultThatOutlastsTheDrainIsAnOutageWithNoCatchUp(double from) {
    model.spec.addSinkFaults("2s..60s: stall");

    RunReport report =
        model.stream("s", 4, 14)
            .sink(m -> m.due() < from ? m.due() + DELAY : NEVER)
            .run("catch-up<1h");

    assertThat(report.getDelivery().getOutagesList())
        .singleElement()
        .returns(false, Outage::hasCatchUpS);
    assertThat(report.getVerdict()).contains("missed catch-up<1h: not measured");
  }

  @Test
  void lossesNextToSkippedMessagesHaveTheirOwnDueTimesAndStream() {
    RunReport report =
        model.stream("steady", 25, 14).stream("stalled", 600, i -> i / 100 + (i < 300 ? 0 : 18), 14)
            .sink(
                m ->
                    m.stream() == 1 && m.sequence() > 100 && m.sequence() < 300
                        ? NEVER
                        : m.due() + DELAY)
            .run();

    assertThat(report.getDelivery().getMissingList())
        .extracting(MissingRange::getStream, MissingRange::getFromS, MissingRange::getToS)
        .containsExactly(tuple("stalled", 1.01, 2.99));
    assertThat(report.getTimelineList())
        .filteredOn(row -> row.getLost() > 0)
        .extracting(TimelineRow::getT, TimelineRow::getLostByStreamMap)
        .containsExactly(tuple(1L, Map.of("stalled", 99L)), tuple(2L, Map.of("stalled", 100L)));
  }

  @Test
  void aSilenceFromTheVeryStartIsAnOutage() {
    RunReport report = model.stream("s", 30, 14).sink(m -> queued(m.due(), 0, 6)).run();

    assertThat(report.getDelivery().getSilenceS()).isCloseTo(6, within(0.02));
  }

  @Test
  void aSteadyDelayIsNoOutage() {
    assertNoOutage(model.stream("s", 30, 14).sink(m -> m.due() + 5));
  }

  @Test
  void aPipelineThatFlushesEveryFiveSecondsHasNoOutage() {
    assertNoOutage(model.stream("s", 60, 14).sink(m -> Math.floor(m.due() / 5) * 5 + 5));
  }

  @Test
  void aPauseInThePlanIsNoOutage() {
    assertNoOutage(
        model.stream("s", 2000, i -> i / 100 + (i < 1050 ? 0 : 20), 14).sink(m -> m.due() + DELAY));
  }

  @Test
  void aMessageEveryFiveSecondsIsNoOutage() {
    assertNoOutage(model.stream("s", 3, i -> i * 5, 14).sink(m -> m.due() + DELAY));
  }

  @Test
  void aPlaceThatGetsOnlyRareMessagesHasNoOutageBetweenThem() {
    model.spec.addExpect("tcp://127.0.0.1:5140=stream:rare");
    RunReport report =
        model.stream("busy", 60, 14).stream(
                "rare", 30, i -> i < 20 ? i * 0.3 : 6 + (i - 20) * 5, 14)
            .sink(m -> m.stream() == 1 ? m.due() + DELAY : NEVER)
            .run();

    assertThat(report.getDelivery().getOutagesList()).isEmpty();
    assertThat(report.getPassed()).isTrue();
  }

  @Test
  void aPlaceThatGetsAPartHasAnOutageWhileItsOwnMessagesAreLost() {
    model.spec.addExpect("tcp://127.0.0.1:5140=stream:rare");
    RunReport report =
        model.stream("busy", 60, 14).stream("rare", 60, i -> i + 0.5, 14)
            .sink(m -> m.stream() == 1 && (m.due() < 20 || m.due() > 30) ? m.due() + DELAY : NEVER)
            .run();

    assertThat(report.getDelivery().getOutagesList())
        .extracting(outage -> Math.round(outage.getSilenceS()), Outage::getLost)
        .containsExactly(tuple(11L, 10L));
  }

  @Test
  void aPipelineThatFlushesHasAnOutageWhenItSkipsThreeTimes() {
    RunReport report =
        model.stream("s", 60, 14)
            .sink(m -> m.due() >= 20 && m.due() < 40 ? 40 : Math.floor(m.due() / 5) * 5 + 5)
            .run();

    assertThat(report.getDelivery().getOutagesList())
        .extracting(Outage::getT, Outage::getSilenceS)
        .containsExactly(tuple(20.0, 20.0));
  }

  @Test
  void aSinkThatHasNotBegunToCountLeavesTheseFiguresUnknown() {
    model.amend = totals -> totals.clearCountsInDetail();

    RunReport report = model.stream("s", 5, 14).sink(m -> m.due() + DELAY).run("silence<1h");

    assertThat(report.getTimeline(0).hasArrived()).isFalse();
    assertThat(report.getVerdict()).startsWith("missed silence<1h: not measured");
  }

  @Test
  void aFaultOfTheSinkIsMarkedUntilItsRunEnds() {
    model
        .spec
        .addSinkFaults("1s..2s: refuse")
        .addSinkFaults("4s..1m: stall")
        .addSinkFaults("2m..3m: reset");

    RunReport report = model.stream("s", 5, 14).sink(m -> m.due() + DELAY).run();

    assertThat(report.getEventsList())
        .extracting(Event::getText, Event::getT, event -> Math.round(event.getUntil()))
        .containsExactly(
            tuple("sink fault: refuse", 1.0, 2L), tuple("sink fault: stall", 4.0, 10L));
  }

  private static void assertNoOutage(ModelPipeline model) {
    RunReport report = model.run("silence==0s", "catch-up==0s");

    assertThat(report.getDelivery().getOutagesList()).isEmpty();
    assertThat(report.getThresholdsList()).allMatch(ThresholdResult::getPassed);
    assertThat(report.getVerdict()).isEqualTo("every message was sent as planned, and all arrived");
  }
}
