package io.loadctl.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.proto.v1.RateChange;
import io.loadctl.proto.v1.StreamSpec;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.List;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class GrantsTest extends Rig {
  private static List<Long> range(long from, long until) {
    return LongStream.range(from, until).boxed().toList();
  }

  @Test
  void theWholePlanArrivesInOrderAndIsReportedAsItArrived() throws Exception {
    HolderReport report = run(stream -> {});

    assertThat(report.getPhase()).isEqualTo(HolderPhase.HOLDER_PHASE_FINISHED);
    assertThat(indexes(1000)).isEqualTo(range(0, 1000));
    assertThat(report.getStreams(0).getSent()).isEqualTo(1000);
    assertThat(report.getStreams(0).getBytes()).isEqualTo(receiver.bytes());
    ByteBuffer lag = ByteBuffer.wrap(report.getLagMicros().toByteArray());
    assertThat(Histogram.decodeFromCompressedByteBuffer(lag, 0).getTotalCount()).isEqualTo(1000);
    assertThat(agent.totals().getSent()).isEqualTo(1000);
  }

  @Test
  void theStartIsOnTheFleetsClockHoweverWrongTheAgentsIs() {
    coordinator.clockAhead = Duration.ofHours(1);

    assertThat(run(stream -> {}).getStreams(0).getSent()).isEqualTo(1000);
    assertThat(coordinator.latest.getClockOffsetNanos() / 1e9).isBetween(3590.0, 3610.0);
  }

  @Test
  void eachSecondPlansWhatIsDueInIt() {
    HolderReport report = run(stream -> stream.getLoadBuilder().setRate("1000").setDurationS(1.25));

    assertThat(report.getSecondsList().subList(0, 2))
        .extracting(row -> row.getCounters().getPlanned())
        .containsExactly(1000L, 250L);
  }

  @Test
  void aLateJoinersSecondsBeginWithItsGrantAndAcknowledgedOnesAreDropped() {
    stream.getLoadBuilder().setRate("100").setDurationS(1003);
    prepare();
    coordinator.assign(
        order ->
            order
                .setStartNanos(coordinator.nowNanos() - 1_003_000 * MILLISECOND)
                .addGrants(grant(1, 0).setFromNanos(1_002_500 * MILLISECOND)));

    assertThat(awaitEnd().getSeconds(0))
        .extracting(HolderSecond::getSecond, row -> row.getCounters().getPlanned())
        .containsExactly(1002L, 25L);
    coordinator.assign(order -> order.setAcknowledgedSeconds(5000));
    assertThat(
            coordinator
                .awaitReport(report -> report.getSecondsCount() == 0)
                .getStreams(0)
                .getSent())
        .isEqualTo(25);
  }

  @Test
  void aRecallThatComesLateIsAnsweredWithTheTimeUpToWhichAllWasSent() {
    stream.getLoadBuilder().setRate("1000").clearDurationS().setForever(true);
    start(grant(7, 0, 1));
    receiver.awaitCount(50);

    coordinator.assign(order -> order.getGrantsBuilder(0).setUntilNanos(1));
    long until =
        coordinator
            .awaitReport(report -> report.getReturnedCount() == 1)
            .getReturned(0)
            .getUntilNanos();
    coordinator.assign(order -> order.setStopNanos(until + 50 * MILLISECOND));

    long due = (until + MILLISECOND - 1) / MILLISECOND;
    assertThat(awaitEnd().getStreams(0).getSent()).isEqualTo(due).isGreaterThanOrEqualTo(50);
    assertThat(indexes(due)).isEqualTo(range(0, due));
  }

  @Test
  void grantsThatFollowEachOtherSendEveryMessageOnce() {
    start(
        grant(1, 0).setUntilNanos(33 * MILLISECOND),
        grant(2, 1).setUntilNanos(70 * MILLISECOND),
        grant(3, 0).setFromNanos(33 * MILLISECOND),
        grant(4, 1).setFromNanos(70 * MILLISECOND));

    assertThat(awaitEnd().getStreams(0).getSent()).isEqualTo(1000);
    assertThat(indexes(1000)).containsExactlyInAnyOrderElementsOf(range(0, 1000));
  }

  @Test
  void aPlanPerAgentIsRunOnceOverAllGrantsWithContentOfItsOwn() {
    stream.getLoadBuilder().setPerAgent(true);
    coordinator.assign(order -> order.setRunId("run").setHolder(3));
    start(grant(1, 0).setUntilNanos(60 * MILLISECOND), grant(2, 1).setFromNanos(20 * MILLISECOND));

    assertThat(awaitEnd().getStreams(0).getSent()).isEqualTo(1000);
    assertThat(indexes(1000)).isEqualTo(range(3L << 40, (3L << 40) + 1000));
  }

  @Test
  void aChangeOfRateHoldsFromItsTime() {
    coordinator.assign(
        order ->
            order.addRateChanges(
                RateChange.newBuilder().setFromNanos(50 * MILLISECOND).setRate("2000")));

    assertThat(run(stream -> {}).getStreams(0).getSent()).isEqualTo(500 + 100);
  }

  @Test
  void theRateMaxSendsItsShareOfACount() {
    stream.getLoadBuilder().setRate("max").clearDurationS().setCount(20_000);
    start(grant(1, 1));

    assertThat(awaitEnd().getStreams(0).getSent()).isEqualTo(10_000);
    assertThat(indexes(10_000)).doesNotHaveDuplicates().allMatch(index -> index < 20_000);
  }

  @Test
  void theRateMaxPlansWhatItAttemptsAndSkipsNothing() {
    HolderReport report = run(stream -> stream.getLoadBuilder().setRate("max").setDurationS(0.3));

    assertThat(report.getStreams(0).getSent()).isEqualTo(report.getStreams(0).getPlanned());
    assertThat(indexes(report.getStreams(0).getSent()))
        .hasSize((int) report.getStreams(0).getSent());
  }

  @Test
  void aStopBeforeTheStartFinishesAtOnce() {
    prepare();
    coordinator.assign(order -> order.setStopNanos(0));

    assertThat(awaitEnd().getPhase()).isEqualTo(HolderPhase.HOLDER_PHASE_FINISHED);
    assertThat(receiver.count()).isZero();
  }

  @Test
  void markersGoBeforeTheStartAndStayOutOfTheLedger() {
    spec.addVerify("fleet");
    stream.getWireBuilder().setConnections(3);
    prepare();

    coordinator.assign(order -> order.setMarkers(1));
    coordinator.awaitReport(report -> report.getMarkers() == 1);
    coordinator.assign(order -> order.setMarkers(2));
    coordinator.awaitReport(report -> report.getMarkers() == 3);
    receiver.awaitCount(3);
    HolderReport report = run(stream -> {});

    assertThat(report.getStreams(0).getSent()).isEqualTo(1000);
    assertThat(report.getSenders().getSettledList()).hasSize(3);
    assertThat(report.getSenders().getSettledList().stream().mapToLong(Long::longValue).sum())
        .isEqualTo(1000);
    receiver.awaitCount(1003);
    assertThat(receiver.count()).isEqualTo(1003);
  }

  @Test
  void aHolderThatGetsALaterRequestSendsOtherExamplesThanTheFirst() {
    spec.addVerify("fleet");
    stream.getContentBuilder().setPattern("(\"n\", seq)");
    prepare();

    coordinator.assign(order -> order.setMarkers(3));
    receiver.awaitCount(4);

    assertThat(receiver.messages())
        .map(text -> text.split(" ")[0])
        .containsExactly("n3", "n4", "n5", "n6");
  }

  @Test
  void aStreamThatBeginsLaterSendsAFirstMarkerOnlyIfThatIsAskedFor() {
    spec.addVerify("fleet");
    StreamSpec.Builder late = spec.addStreamsBuilder().mergeFrom(stream.build());
    late.getContentBuilder().setPattern("(\"late\")");
    late.getLoadBuilder().clear().addStages("hold(0, 6s)").addStages("hold(10, 1s)");
    prepare();

    coordinator.assign(order -> order.setMarkers(1));
    coordinator.awaitReport(report -> report.getMarkers() == 1);
    coordinator.assign(order -> order.setMarkers(2).setLateMarkers(true));
    receiver.awaitCount(5);
    coordinator.assign(order -> order.setStopNanos(0));
    awaitEnd();

    assertThat(receiver.messages())
        .hasSize(5)
        .filteredOn(text -> text.startsWith("late"))
        .hasSize(2);
  }

  @Test
  void eachPriorityIsCountedAsTheReceiverSawIt() {
    HolderReport report =
        run(
            stream ->
                stream
                    .getContentBuilder()
                    .setFormat("rfc3164")
                    .setPriority("mail.=info;auth.=err"));

    receiver.awaitCount(1000);
    assertThat(report.getPrioritiesMap()).containsOnlyKeys(22, 35);
    assertThat(receiver.messages())
        .filteredOn(line -> line.startsWith("<22>"))
        .hasSize((int) report.getPrioritiesOrThrow(22));
  }
}
