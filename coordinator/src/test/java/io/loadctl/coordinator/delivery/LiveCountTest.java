package io.loadctl.coordinator.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.run.Holders;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.LiveDelivery;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SavedLiveCount;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.delivery.Sequences;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.LongPredicate;
import java.util.stream.LongStream;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** One sender at 100 messages a second, overdue after 10 s, in steps of a simulated second. */
class LiveCountTest {
  private static final long SECOND = 1_000_000_000;
  private static final long BUDGET_BYTES = 8 << 10;
  private static final LongPredicate ALL = sequence -> true;
  private static final LongPredicate NONE = sequence -> false;
  private static final LongPredicate NOT_ONE_IN_100 = sequence -> sequence % 100 != 7;

  private final List<FakeSink> sinks = new ArrayList<>();
  private long now = 1_700_000_000 * SECOND;
  private long sent;
  private String entry = "fleet";
  private ObservedPlace place;
  private LiveCount count;
  private LiveDelivery shown = LiveDelivery.getDefaultInstance();

  @Test
  void aMessageIsOverdueOnlyOnceItsTimeIsUp() {
    begin();

    pass(10, NOT_ONE_IN_100);
    assertThat(figures()).isEqualTo("received 990, overdue 0, late 0, unconfirmed 0");
    pass(20, ALL);
    assertThat(figures()).isEqualTo("received 2990, overdue 10, late 0, unconfirmed 0");
  }

  @Test
  void aMessageThatComesAfterItsTimeIsLateAndOneThatComesBeforeIsNot() {
    FakeSink sink = begin();
    pass(15, NONE);

    LongStream.range(0, sent).forEach(sink::sees);
    pass(15, ALL);

    assertThat(figures()).isEqualTo("received 3000, overdue 0, late 500, unconfirmed 0");
  }

  @Test
  void aPipelineThatDropsEverythingIsOverdueUnderAnObserverThatWorks() {
    begin();

    pass(60, NONE);

    assertThat(figures()).isEqualTo("received 0, overdue 5000, late 0, unconfirmed 0");
    assertThat(shown.getObserved()).isTrue();
  }

  @Test
  void anObserverThatIsGoneMakesNothingOverdueAndItsSuccessorCountsOn() {
    FakeSink first = begin();
    pass(20, ALL);

    first.silent = true;
    pass(40, NONE);
    assertThat(figures()).isEqualTo("received 2000, overdue 0, late 0, unconfirmed 3000");
    assertThat(shown.getObserved()).isFalse();

    FakeSink second = join();
    pass(20, ALL);
    pass(5, NONE);
    pass(20, ALL);
    LongStream.range(8_000, 8_100).forEach(second::sees);
    pass(1, ALL);
    assertThat(figures()).isEqualTo("received 6200, overdue 400, late 100, unconfirmed 4000");
    assertThat(shown.getObserved()).isTrue();
  }

  @Test
  void whatAnObserverSawWhileItWasCutOffIsConfirmedAndNotLate() {
    FakeSink sink = begin();
    pass(20, ALL);
    sink.silent = true;
    pass(40, ALL);

    sink.silent = false;
    pass(1, ALL);

    assertThat(figures()).isEqualTo("received 6100, overdue 0, late 0, unconfirmed 0");
  }

  @ParameterizedTest
  @CsvSource({"fleet, true, true", "fleet, false, false", "file:/var/log/a, true, false"})
  void oneOfTwoObserversIsMissedUnlessItHasClosedItsPort(
      String where, boolean shutDown, boolean observed) {
    entry = where;
    FakeSink first = begin();
    join();
    pass(5, ALL);

    first.totals.setLeaving(shutDown);
    pass(1, ALL);
    first.silent = true;
    pass(30, ALL);

    assertThat(shown.getObserved()).isEqualTo(observed);
  }

  @Test
  void aSinkThatIsReplacedAtOnceAfterACrashLeavesThePlaceObserved() {
    FakeSink first = begin();
    pass(5, ALL);
    first.silent = true;
    pass(2, NONE);

    join();
    pass(30, ALL);

    assertThat(figures()).isEqualTo("received 3500, overdue 0, late 0, unconfirmed 200");
    assertThat(shown.getObserved()).isTrue();
  }

  @Test
  void whatTheSinksOwnSocketDroppedIsUnconfirmedAndLaterLossIsOverdue() {
    FakeSink sink = begin();
    pass(5, ALL);
    sink.totals.setDrops(100);
    pass(1, NONE);
    pass(20, ALL);

    pass(2, NONE);
    pass(20, ALL);

    assertThat(figures()).isEqualTo("received 4500, overdue 200, late 0, unconfirmed 100");
  }

  @Test
  void aNewLeaderGoesOnWhereTheOldOneWas() {
    FakeSink sink = begin();
    pass(30, NOT_ONE_IN_100);
    sink.sees(0);
    pass(1, NOT_ONE_IN_100);

    changeLeader();
    sink.silent = true;
    sink.sees(7);
    sink.sees(1);
    pass(3, NOT_ONE_IN_100);
    assertThat(figures()).isEqualTo("received 3069, overdue 21, late 0, unconfirmed 0");
    sink.silent = false;
    pass(1, NOT_ONE_IN_100);

    assertThat(figures()).isEqualTo("received 3466, overdue 24, late 1, unconfirmed 0");
    assertThat(shown.getDuplicates()).isEqualTo(2);
  }

  @Test
  void aNewLeaderKeepsWhatWasSeenByASinkThatIsGoneByThen() {
    FakeSink first = begin();
    pass(30, NOT_ONE_IN_100);
    first.sees(0);
    pass(15, ALL);
    first.silent = true;
    FakeSink second = join();
    pass(30, ALL);

    changeLeader();
    pass(30, NOT_ONE_IN_100);
    second.sees(sent - 1);
    pass(15, ALL);

    assertThat(figures()).isEqualTo("received 11940, overdue 60, late 0, unconfirmed 0");
    assertThat(shown.getDuplicates()).isEqualTo(2);
  }

  @Test
  void aStoreIsCheckedOnlyUpToWhereItWasRead() {
    entry = "http://search:9200/logs";
    FakeSink sink = begin();
    pass(20, ALL);

    sink.reading = false;
    pass(25, NONE);
    assertThat(figures()).isEqualTo("received 2000, overdue 0, late 0, unconfirmed 0");
    pass(15, NONE);

    assertThat(figures()).isEqualTo("received 2000, overdue 0, late 0, unconfirmed 3000");
    assertThat(shown.getObserved()).isFalse();
  }

  @Test
  void latenciesAreCountedOnceEachAndTheRecentOnesFollowAChange() {
    FakeSink sink = begin();
    sink.micros = 6_000_000;
    pass(10, ALL);
    sink.micros = 2_000;
    changeLeader();
    pass(1, NONE);

    pass(70, ALL);

    assertThat(shown.getLatencyBucketsList())
        .containsExactly(7000L, 0L, 0L, 0L, 0L, 0L, 0L, 0L, 1000L, 0L, 0L, 0L, 0L, 0L, 0L);
    assertThat(shown.getLatencySumS()).isBetween(6_005.0, 6_025.0);
    assertThat(shown.getRecentLatencyMs().getMax()).isBetween(2.0, 2.1);
  }

  @Test
  void hoursOfSteadyLossTakeNoMoreMemoryAndStayExactThroughChangesOfLeader() {
    FakeSink sink = begin();
    long mostBytes = 0;

    for (int minute = 1; minute <= 4 * 60; minute++) {
      pass(60, NOT_ONE_IN_100);
      mostBytes = Math.max(mostBytes, Math.max(place.seen.gapBytes(), sink.seen.compact()));
      if (minute % 35 == 0) {
        changeLeader();
      }
    }
    sink.sees(sent - 60_000 + 7);
    pass(15, ALL);

    // Its 14,400 gaps would take 56 KiB.
    assertThat(mostBytes).isLessThan(BUDGET_BYTES * 5 / 4);
    assertThat(figures()).isEqualTo("received 1427101, overdue 14399, late 1, unconfirmed 0");
    assertThat(place.expected.total(holders()).missing()).isEqualTo(14_399);
    assertThat(place.sum(SightingTotals::getArrivals)).isEqualTo(place.seen.distinct());
  }

  @ParameterizedTest
  @CsvSource({
    "100, true, , true",
    "5k, true, , false",
    "max, true, , false",
    "5k, false, 20, true",
    "100, false, , false"
  })
  void aStoreIsReadDuringASlowEndlessRunOrWhenAsked(
      String rate, boolean forever, Double overdue, boolean read) {
    RunSpec.Builder spec = RunSpec.newBuilder().setDrainS(75);
    LoadSpec.Builder load =
        spec.addStreamsBuilder().getLoadBuilder().setRate(rate).setArrivals("even");
    if (forever) {
      load.setForever(true);
    } else {
      load.setDurationS(60);
    }
    if (overdue != null) {
      spec.setOverdueS(overdue);
    }

    LiveSettings settings = LiveSettings.of(spec.build());

    assertThat(settings.readsStores()).isEqualTo(read);
    assertThat(settings.overdueNanos()).isEqualTo((overdue == null ? 75 : 20) * SECOND);
  }

  private String figures() {
    return "received %d, overdue %d, late %d, unconfirmed %d"
        .formatted(
            shown.getReceived(), shown.getOverdue(), shown.getLate(), shown.getUnconfirmed());
  }

  private FakeSink begin() {
    lead(SavedLiveCount.getDefaultInstance());
    return join();
  }

  private void lead(SavedLiveCount saved) {
    RunSpec.Builder spec = RunSpec.newBuilder().addVerify(entry);
    spec.addStreamsBuilder().getWireBuilder().addTargets("tcp://127.0.0.1:9");
    place = new ObservedPlace("run", NamedPlaces.of(spec.build()).get(0), spec.build());
    count = new LiveCount(place, new LiveSettings(10 * SECOND, true, BUDGET_BYTES), saved, now);
  }

  private void changeLeader() {
    lead(count.save());
    for (FakeSink sink : sinks) {
      place.expect(sink.hello, now);
      sink.untold = sink.seen;
    }
  }

  private FakeSink join() {
    FakeSink sink = new FakeSink(sinks.size());
    sinks.add(sink);
    place.expect(sink.hello, now);
    return sink;
  }

  /** What arrives goes to the newest sink. No counter may fall on the way. */
  private void pass(int seconds, LongPredicate arrives) {
    for (int second = 0; second < seconds; second++) {
      now += SECOND;
      LongStream.range(sent, sent + 100).filter(arrives).forEach(sinks.get(sinks.size() - 1)::sees);
      sent += 100;
      sinks.stream().filter(sink -> !sink.silent).forEach(FakeSink::report);
      count.step(new Progress(Stage.RUNNING, now, OptionalLong.of(0), false, holders()));
      Delivery.Builder delivery = Delivery.newBuilder();
      count.describe(delivery);
      LiveDelivery before = shown;
      shown = delivery.getLive();
      assertThat(shown.getReceived()).isBetween(before.getReceived(), sent);
      assertThat(shown.getOverdue() + shown.getLate())
          .isGreaterThanOrEqualTo(before.getOverdue() + before.getLate());
    }
  }

  private List<Holder> holders() {
    return List.of(Holders.only(SenderLedger.newBuilder().addSettled(sent).build(), false));
  }

  private final class FakeSink {
    final ObserverHello hello;
    final Sequences seen = new Sequences();
    final Histogram latency = new Histogram(3);
    final SightingTotals.Builder totals = SightingTotals.newBuilder().setCountsInDetail(true);
    Sequences untold = new Sequences();
    long micros = 1_000;
    boolean silent;
    boolean reading = true;

    FakeSink(int number) {
      hello = ObserverHello.newBuilder().setName("sink-" + number).build();
    }

    void sees(long sequence) {
      totals.setArrivals(totals.getArrivals() + 1);
      if (!seen.contains(sequence)) {
        seen.add(sequence, sequence + 1);
        untold.add(sequence, sequence + 1);
        latency.recordValue(micros);
      }
    }

    void report() {
      count.forgetBelow().forEach(floor -> seen.add(0, floor.getBySender(0)));
      if (reading) {
        totals.setReadUntilNanos(now);
      }
      Sightings.Builder told = Sightings.newBuilder();
      told.addSendersBuilder().addAllPages(untold.pages());
      untold = new Sequences();
      try {
        place.onSightings(
            hello, told.setTotals(totals.setLatencyMicros(Latencies.encode(latency))).build());
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      place.observers().stream()
          .filter(observer -> observer.hello.equals(hello))
          .forEach(observer -> observer.lastContactNanos = now);
    }
  }
}
