package io.loadctl.acceptance.report;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;
import static org.awaitility.Awaitility.await;

import io.loadctl.agent.Agent;
import io.loadctl.cli.terminal.Summary;
import io.loadctl.coordinator.Coordinator;
import io.loadctl.coordinator.export.ReportFormat;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.observer.Observer;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.series.RunFeed;
import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Receiver;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Series and events that nothing else in the product knows by name, through real gRPC. */
@SuppressWarnings("try")
class FeedsTest {
  private static final String METRICS = "http://127.0.0.1:9/metrics#depth";
  private static final Series DEPTH =
      Series.newBuilder().setName("depth").setMerge("max").putLabels("queue", "a,\"b").build();

  private static final PlaceReader NO_PLACE = order -> PlaceReader.failed(order, "no place");

  private static Coordinator coordinator;
  private static Dialer dialer;
  private static Agent agent;
  private static Receiver receiver;

  @BeforeAll
  static void start(@TempDir Path data) throws IOException {
    coordinator = Coordinator.start(Coordinator.Settings.embedded(data));
    dialer = Dialer.to("127.0.0.1:" + coordinator.port());
    agent = Agent.start(Agent.Settings.embedded(dialer, "agent-1", FileSource.NONE));
    receiver = Receiver.tcp();
    assertThat(coordinator.awaitAgents(1, Child.PATIENCE)).isTrue();
  }

  @AfterAll
  static void stop() {
    agent.close();
    coordinator.close();
    receiver.close();
  }

  @Test
  void aSinksSeriesReachesTheTimelineTheCsvTheSummaryAndThresholds() {
    RunSpec.Builder spec = spec("1100ms").addWatch(METRICS);
    spec.addThresholds("series.depth.max<40").addThresholds("memory<1GB");
    RunReport report;
    try (Observer observer =
        sink(
            feed -> {
              feed.watch().forEach(feed::claim);
              return () -> feed.sample(DEPTH, 1, 42);
            })) {
      report = run("sampled", spec);
    }

    assertThat(ReportFormat.CSV.render(report).lines().toList())
        .satisfiesExactly(
            head -> assertThat(head).endsWith(",\"series.depth{queue=\"\"a,\\\"\"b\"\"}\""),
            gap -> assertThat(gap).endsWith(","),
            sampled -> assertThat(sampled).endsWith(",42"));
    assertThat(report.getThresholdsList())
        .filteredOn(result -> !result.getPassed())
        .extracting(ThresholdResult::getDetail)
        .containsExactly("42", "not measured: there is no sample of memory");
    assertThat(Summary.of(report)).contains("mean 42   max 42");
  }

  @Test
  void aClientMarksAnEventThatLastsAndFailsTheRun() {
    CompletableFuture<RunFeed> opened = new CompletableFuture<>();
    RunReport report;
    try (Observer observer =
        client(
            "drill",
            feed -> {
              opened.complete(feed);
              return () -> {};
            })) {
      start("drill", spec("10m"));
      await()
          .atMost(Child.PATIENCE)
          .until(() -> opened.isDone() && opened.join().elapsedNanos().orElse(0) > 0);
      RunFeed feed = opened.join();
      Event.Builder event = Event.newBuilder().setKind("command").setText("ran false");
      int number = feed.addEvent(event.build());
      await()
          .atMost(Child.PATIENCE)
          .until(() -> coordinator.runs().report("drill").getEventsCount() > 0);
      feed.replaceEvent(number, event.setUntil(0.25).build());
      feed.fail("false exited with 1");
      report = finished("drill");
    }

    assertThat(report.getState()).isEqualTo("failed");
    assertThat(report.getVerdict()).startsWith("false exited with 1");
    assertThat(report.getEventsList())
        .extracting(Event::getKind, Event::getUntil)
        .containsExactly(tuple("command", 0.25), tuple("", 0.0));
  }

  @Test
  void aFeederThatCannotOpenFailsTheRunBeforeAnyLoad() {
    try (Observer observer =
        client(
            "broken",
            feed -> {
              throw new IllegalStateException("there is no process 7");
            })) {
      RunReport report = run("broken", spec("10m"));

      assertThat(report.getVerdict()).isEqualTo("there is no process 7");
      assertThat(report.getTotals().getSent()).isZero();
    }
  }

  private static Observer sink(Feeder.Source feeder) {
    return Observer.sink(dialer, "a", List.of(), NO_PLACE, List.of(feeder), new FleetClock());
  }

  private static Observer client(String runId, Feeder.Source feeder) {
    Observer client = Observer.client(dialer, runId, NO_PLACE, List.of(feeder), new FleetClock());
    assertThat(client.awaitAdmission(Child.PATIENCE)).isTrue();
    return client;
  }

  private static RunSpec.Builder spec(String duration) {
    return new Settings()
            .add("agents", "1")
            .add("rate", "100")
            .add("burst", "1m")
            .add("duration", duration)
            .add("target", receiver.url())
            .toSpec(Settings.Files.NONE)
            .toBuilder();
  }

  private static void start(String id, RunSpec.Builder spec) {
    coordinator.runs().start(StartRequest.newBuilder().setRunId(id).setSpec(spec).build());
  }

  private static RunReport run(String id, RunSpec.Builder spec) {
    start(id, spec);
    return finished(id);
  }

  private static RunReport finished(String id) {
    return await().atMost(Child.PATIENCE).until(() -> coordinator.runs().report(id), Runs::isOver);
  }
}
