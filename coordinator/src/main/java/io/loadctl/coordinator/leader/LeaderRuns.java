package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.grpc.stub.StreamObserver;
import io.loadctl.coordinator.replica.Archive;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AdjustRequest;
import io.loadctl.proto.v1.AgentInfo;
import io.loadctl.proto.v1.ListRunsRequest;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.proto.v1.StopRequest;
import io.loadctl.proto.v1.WatchRequest;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** The runs as the leader knows them: the live ones from its thread, the rest from the archive. */
final class LeaderRuns implements Runs {
  private final Leader leader;
  private final RunStarter starter;

  LeaderRuns(Leader leader) {
    this.leader = leader;
    this.starter = new RunStarter(leader);
  }

  @Override
  public StartResponse start(StartRequest request, String schedule) {
    return starter.start(request, schedule);
  }

  @Override
  public List<String> stop(StopRequest request) {
    String by = request.getStoppedBy();
    String reason = by.isEmpty() ? "stopped" : "stopped by " + by;
    List<LiveRun> chosen =
        leader.leaderThread.call(
            () ->
                request.getAll()
                    ? List.copyOf(leader.fleetState.runs())
                    : leader.fleetState.find(request.getRun()).stream().toList());
    if (chosen.isEmpty() && !request.getAll()) {
      // A run that has ended needs no stopping, but one that never was is a mistake.
      finished(request.getRun());
    }
    return change(chosen, run -> run.stop(reason, leader.now()));
  }

  @Override
  public String adjust(AdjustRequest request) {
    Optional<LiveRun> live =
        leader.leaderThread.call(() -> leader.fleetState.find(request.getRun()));
    List<String> adjusted =
        change(
            live.stream().toList(),
            run -> {
              if (!run.isAdjustable(leader.now())) {
                throw Runs.refusal("run " + run.id() + " is ending, so its rate cannot change");
              }
              leader.fleetState.checkChange(run, request.getRate());
              run.adjust(request.getRate(), leader.now());
            });
    if (adjusted.isEmpty()) {
      String id =
          live.map(ended -> ended.run.id()).orElseGet(() -> finished(request.getRun()).getId());
      throw Runs.refusal("run " + id + " has ended, so its rate cannot change");
    }
    return adjusted.get(0);
  }

  /** Changes those of the runs that go on, and gives their ids once a failover would keep it. */
  private List<String> change(List<LiveRun> runs, Consumer<Run> change) {
    List<CompletableFuture<Boolean>> saves = new ArrayList<>();
    List<String> ids =
        leader.leaderThread.call(
            () -> {
              List<LiveRun> going = runs.stream().filter(live -> !live.run.isOver()).toList();
              for (LiveRun live : going) {
                change.accept(live.run);
                saves.add(live.nextSave());
              }
              leader.wake();
              return going.stream().map(live -> live.run.id()).toList();
            });
    saves.forEach(leader.leaderThread::await);
    return ids;
  }

  @Override
  public RunReport report(String run) {
    Optional<RunReport> live =
        leader.leaderThread.call(
            () -> leader.fleetState.find(run).map(found -> found.snapshot(leader.now())));
    if (live.isEmpty()) {
      return finished(run);
    }
    RunReport snapshot = live.get();
    return snapshot.getId().equals(run)
        ? snapshot
        : archive()
            .find(run)
            .filter(r -> r.getId().equals(run) || Archive.NEWEST_FIRST.compare(r, snapshot) < 0)
            .orElse(snapshot);
  }

  @Override
  public Runnable watch(WatchRequest request, StreamObserver<RunReport> watcher) {
    String ref = request.getRun();
    String id =
        leader.leaderThread.call(() -> leader.fleetState.byId(ref).isPresent())
            ? ref
            : report(ref).getId();
    Optional<LiveRun> live =
        leader.leaderThread.call(
            () -> {
              Optional<LiveRun> found = leader.fleetState.byId(id);
              found.ifPresent(run -> run.watch(watcher, request.getAttached(), leader.now()));
              return found;
            });
    if (live.isEmpty()) {
      watcher.onNext(finished(id));
      watcher.onCompleted();
    }
    return () -> live.ifPresent(run -> leader.leaderThread.post(() -> run.unwatch(watcher)));
  }

  @Override
  public List<RunReport> list(ListRunsRequest request) {
    List<RunReport> live =
        leader.leaderThread.call(
            () ->
                leader.fleetState.runs().stream().map(run -> run.snapshot(leader.now())).toList());
    return archive().list(request, live);
  }

  @Override
  public List<AgentInfo> agents() {
    return leader.leaderThread.call(() -> leader.fleetState.agents(leader.now()));
  }

  private RunReport finished(String run) {
    return archive().find(run).orElseThrow(() -> unknown(run));
  }

  private Archive archive() {
    return leader.context.replica().archive();
  }

  private static RuntimeException unknown(String run) {
    String text =
        run.equals("latest")
            ? "there has been no run yet"
            : "no run has the id or name \"" + run + "\"; `loadctl runs` lists them";
    return Status.NOT_FOUND.withDescription(text).asRuntimeException();
  }
}
