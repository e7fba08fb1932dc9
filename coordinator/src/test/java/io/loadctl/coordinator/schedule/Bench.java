package io.loadctl.coordinator.schedule;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.cluster.ReplicatedMap;
import io.loadctl.coordinator.history.History;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Schedule;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.WatchRequest;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Settings;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * Schedulers on disks of their own, stepped by hand, around a fleet that only notes what it is
 * asked.
 */
final class Bench implements Runs, AutoCloseable {
  static final Instant MIDNIGHT = Instant.parse("2026-01-01T00:00:00Z");

  final Map<String, RunReport> reports = new LinkedHashMap<>();
  final List<String> starts = new ArrayList<>();
  Status answer = Status.OK;
  Instant now = MIDNIGHT;

  private final Path directory;
  private final List<History> disks = new ArrayList<>();
  private Cluster memory = Cluster.alone();

  Bench(Path directory) {
    this.directory = directory;
  }

  /** A member that believes it leads, and that this many members make a majority. */
  Scheduler member(String disk, int majority) throws IOException {
    History history = new History(directory.resolve(disk), () -> now);
    disks.add(history);
    Scheduler scheduler =
        new Scheduler(
            new Member(memory, majority),
            this,
            history,
            FileSource.NONE,
            new Webhooks(Map.of("LOADCTL_WEBHOOK_BAD", "ftp://secret")::get),
            () -> now);
    scheduler.merge();
    return scheduler;
  }

  /** All members stop: their maps are gone, and their disks stay. */
  void powerCut() {
    memory = Cluster.alone();
  }

  void stepAt(long second, Scheduler... members) {
    now = MIDNIGHT.plusSeconds(second);
    Stream.of(members).forEach(Scheduler::step);
  }

  void finishRuns(boolean passed) {
    reports.replaceAll(
        (id, report) ->
            report.toBuilder()
                .setState("completed")
                .setPassed(passed)
                .setVerdict("so it went")
                .build());
  }

  /** Every five minutes. */
  static Schedule.Builder schedule() {
    RunSpec spec =
        new Settings()
            .add("agents", "1")
            .add("target", "tcp://127.0.0.1:9")
            .toSpec(Settings.Files.NONE);
    return Schedule.newBuilder().setName("s").setCron("*/5 * * * *").setSpec(spec);
  }

  @Override
  public StartResponse start(StartRequest request, String schedule) {
    if (!answer.isOk()) {
      throw answer.asRuntimeException();
    }
    if (request.getDryRun()) {
      return StartResponse.getDefaultInstance();
    }
    starts.add(request.getRunId());
    reports.put(
        request.getRunId(),
        RunReport.newBuilder()
            .setId(request.getRunId())
            .setState("running")
            .setSpec(request.getSpec())
            .build());
    return StartResponse.newBuilder().setRunId(request.getRunId()).build();
  }

  @Override
  public List<String> stop(StopRequest request) {
    reports.put(request.getRun(), report(request.getRun()).toBuilder().setState("stopped").build());
    return List.of(request.getRun());
  }

  @Override
  public RunReport report(String run) {
    return Optional.ofNullable(reports.get(run)).orElseThrow(Status.NOT_FOUND::asRuntimeException);
  }

  @Override
  public String adjust(AdjustRequest request) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Runnable watch(WatchRequest request, StreamObserver<RunReport> watcher) {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<RunReport> list(ListRunsRequest request) {
    throw new UnsupportedOperationException();
  }

  @Override
  public List<AgentInfo> agents() {
    throw new UnsupportedOperationException();
  }

  @Override
  public void close() {
    disks.forEach(History::close);
  }

  private record Member(Cluster memory, int majority) implements Cluster {
    @Override
    public boolean isLeader() {
      return true;
    }

    @Override
    public boolean hasMajority() {
      return true;
    }

    /** It stands still, as nothing may depend on the members' clocks agreeing. */
    @Override
    public long fleetNanos() {
      return 1;
    }

    @Override
    public ReplicatedMap map(String name) {
      return memory.map(name);
    }
  }
}
