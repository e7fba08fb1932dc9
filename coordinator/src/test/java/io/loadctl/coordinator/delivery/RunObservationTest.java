package io.loadctl.coordinator.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import com.google.protobuf.ByteString;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.run.Holders;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Stage;
import io.loadctl.coordinator.run.Observation.Step;
import io.loadctl.proto.Versions;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.ObserverMessage;
import io.loadctl.proto.v1.ObserverOrders;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import java.time.Duration;
import java.util.List;
import java.util.OptionalLong;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** Who is ordered to look where, and what the start and the end of a run wait for. */
class RunObservationTest {
  private static final long START = 1_700_000_000_000_000_000L;
  private static final String FILES = "file:/var/log/remote/*.log";
  private static final String INDEX = "http://search:9200/logs";

  private long now = START;
  private final ObserverRegistry observerRegistry = new ObserverRegistry(() -> now);

  @ParameterizedTest
  @CsvSource({
    "fleet,                 false, 1 1 1 0",
    "fleet,                 true,  1 1 1 0",
    "tcp://127.0.0.1:5140,  true,  0 0 0 1",
    "file:relative.log,     false, 0 0 0 0",
    "file:/var/log/a,       false, 0 1 1 0",
    "file:/var/log/a,       true,  0 0 0 1",
    "http://search:9200/a,  false, 0 1 0 0",
    "http://search:9200/a,  true,  0 0 0 1",
    "loki+http://loki,      false, 0 1 0 0"
  })
  void aPlaceGoesToThoseWhoCanLookThere(String place, boolean attached, String orders) {
    List<FakeObserver> observers =
        List.of(
            new FakeObserver(ObserverHello.newBuilder().setName("opens-nothing")),
            sink("a"),
            sink("b"),
            new FakeObserver(ObserverHello.newBuilder().setRunId(attached ? "run" : "another")));
    open(spec(place));

    assertThat(observers.stream().map(observer -> "" + observer.latest.size()))
        .containsExactly(orders.split(" ", -1));
  }

  @ParameterizedTest
  @CsvSource({"http://search:9200/a, 1", "kafka://broker/topic, 0"})
  void anotherSinkTakesOverOnlyWhereItCanReadEverythingAgain(String place, int orders) {
    FakeObserver first = sink("a");
    FakeObserver second = sink("b");
    Observation run = open(spec(place));
    first.reports(totals -> totals.setLeaving(true));
    step(run, Stage.RUNNING, 0);

    assertThat(second.latest).hasSize(orders);
  }

  @Test
  void theStartWaitsForAMarkerAndForEveryObserver() {
    FakeObserver first = sink("a");
    FakeObserver second = sink("b");
    Observation run = open(spec(FILES));
    first.reports(totals -> totals.setMarkers(1));
    assertThat(step(run, Stage.READY, 0).proceed()).isFalse();
    assertThat(run.markers(0)).isOne();

    second.reports(totals -> totals.setDeclined("--allow-read does not list /var/log/remote"));
    assertThat(step(run, Stage.READY, 0).proceed()).isTrue();
  }

  @Test
  void withoutTheMarkerCheckTheStartStillWaitsUntilTheObserverLooks() {
    FakeObserver sink = sink("a");
    Observation run = open(spec(INDEX).setNoMarkerCheck(true));
    sink.reports(totals -> totals.setOpening(true));
    assertThat(step(run, Stage.READY, 0).proceed()).isFalse();

    sink.reports(totals -> totals);
    assertThat(step(run, Stage.READY, 0).proceed()).isTrue();
    assertThat(run.markers(0)).isZero();
  }

  @Test
  void aPathThatNoSinkMayReadFailsTheRunWithTheirReasons() {
    FakeObserver sink = sink("a");
    Observation run = open(spec(FILES));
    sink.reports(totals -> totals.setDeclined("--allow-read does not list /var/log/remote"));
    step(run, Stage.READY, 0);

    assertThat(step(run, Stage.READY, 4).failure())
        .isEqualTo(
            "no sink may observe %s; sink a: --allow-read does not list /var/log/remote", FILES);
  }

  @Test
  void aFileThatShowsNoMarkerMayBeBuffered() {
    FakeObserver sink = sink("a");
    Observation run = open(spec(FILES));
    sink.reports(totals -> totals);
    step(run, Stage.READY, 0);
    step(run, Stage.READY, 6);
    sink.reports(totals -> totals);

    assertThat(step(run, Stage.READY, 5).failure()).contains("buffers", "--no-marker-check");
  }

  @Test
  void aRunFailsOnceAllObserversOfAPlaceHaveBrokenDown() {
    List<FakeObserver> sinks = List.of(sink("a"), sink("b"));
    Observation run = open(spec("fleet"));
    sinks.get(0).reports(totals -> totals.setFailure("out of memory"));
    assertThat(step(run, Stage.RUNNING, 1).failure()).isEmpty();

    sinks.get(1).reports(totals -> totals.setFailure("out of memory"));
    assertThat(step(run, Stage.RUNNING, 1).failure()).isEqualTo("sink a: out of memory");
  }

  @Test
  void theDrainGoesOnWhileHitsTrickleInAndTheEndWaitsForTheLastLook() {
    FakeObserver sink = sink("a");
    Observation run = open(spec(INDEX));
    for (int hits = 1; hits <= 5; hits++) {
      long soFar = hits;
      sink.reports(totals -> totals.setHits(soFar));
      step(run, Stage.DRAINING, 7);
      assertThat(sink.latest.get(0).getClosing()).isFalse();
    }
    sink.reports(totals -> totals.setHits(5));
    assertThat(step(run, Stage.DRAINING, 8).proceed()).isFalse();
    assertThat(sink.latest.get(0).getClosing()).isTrue();

    sink.reports(totals -> totals.setHits(5).setClosed(true));
    assertThat(step(run, Stage.DRAINING, 0).proceed()).isTrue();
  }

  @Test
  void aNewLeaderMissesASinkThatTheOldOneHeardFrom() {
    sink("a");
    ByteString saved = open(spec("fleet")).save();
    Observation taken =
        new ObserverRegistry(() -> now).open("run", spec("fleet").build(), saved, () -> {});

    assertThat(step(taken, Stage.RUNNING, 11).events())
        .containsExactly("sink a no longer observes fleet");
  }

  @Test
  void aNewLeaderWaitsForTheLastFeedOfAClientThatHasNotComeBackYet() {
    RunSpec.Builder spec = spec("fleet").clearVerify();
    ObserverHello.Builder client = ObserverHello.newBuilder().setRunId("run").setFeeds(true);
    new FakeObserver(client).stream.onCompleted();
    assertThat(step(open(spec), Stage.DRAINING, 0).proceed()).isTrue();
    FakeObserver first = new FakeObserver(client);
    ByteString saved = open(spec).save();
    first.stream.onCompleted();

    Observation taken = observerRegistry.open("run", spec.build(), saved, () -> {});
    assertThat(step(taken, Stage.DRAINING, 1).proceed()).isFalse();

    FeedUpdate last = FeedUpdate.newBuilder().setRunId("run").setClosed(true).build();
    new FakeObserver(client).stream.onNext(ObserverMessage.newBuilder().setFeed(last).build());
    assertThat(step(taken, Stage.DRAINING, 1).proceed()).isTrue();
  }

  private static RunSpec.Builder spec(String place) {
    RunSpec.Builder spec = RunSpec.newBuilder().addVerify(place).setDrainS(8);
    spec.addStreamsBuilder().getWireBuilder().addTargets("tcp://127.0.0.1:9").setConnections(1);
    return spec;
  }

  private Observation open(RunSpec.Builder spec) {
    return observerRegistry.open("run", spec.build(), ByteString.EMPTY, () -> {});
  }

  private Step step(Observation run, Stage stage, int secondsLater) {
    now += Duration.ofSeconds(secondsLater).toNanos();
    return run.step(progress(stage));
  }

  private Progress progress(Stage stage) {
    SenderLedger ledger = SenderLedger.newBuilder().addSettled(100).build();
    Holder agent = Holders.only(ledger, stage == Stage.DRAINING);
    OptionalLong start = stage == Stage.READY ? OptionalLong.empty() : OptionalLong.of(START);
    return new Progress(stage, now, start, false, List.of(agent));
  }

  private FakeObserver sink(String name) {
    return new FakeObserver(
        ObserverHello.newBuilder()
            .setName(name)
            .addAllPlaceKinds(List.of("file", "index", "loki", "kafka")));
  }

  private final class FakeObserver implements StreamObserver<ObserverOrders> {
    private final StreamObserver<ObserverMessage> stream = observerRegistry.accept(this);
    private List<ObserveOrder> latest = List.of();

    FakeObserver(ObserverHello.Builder hello) {
      hello.setProtocolVersion(Versions.VERSION);
      stream.onNext(ObserverMessage.newBuilder().setHello(hello).build());
    }

    void reports(UnaryOperator<SightingTotals.Builder> totals) {
      Sightings.Builder sightings =
          Sightings.newBuilder()
              .setRunId("run")
              .setPlace(latest.get(0).getPlace())
              .setTotals(totals.apply(SightingTotals.newBuilder().setPollNanos(1)));
      stream.onNext(ObserverMessage.newBuilder().setSightings(sightings).build());
    }

    @Override
    public void onNext(ObserverOrders orders) {
      latest = orders.getObserveOrders().getObserveOrdersList();
    }

    @Override
    public void onError(Throwable refusal) {
      throw new AssertionError(refusal);
    }

    @Override
    public void onCompleted() {}
  }
}
