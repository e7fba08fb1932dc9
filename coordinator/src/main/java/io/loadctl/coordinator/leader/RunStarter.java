package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.compare.Baseline;
import io.loadctl.coordinator.file.FileRefs;
import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.coordinator.quota.Plan;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StartRequest;
import io.loadctl.proto.v1.StartResponse;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Specs;
import java.io.IOException;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ThreadLocalRandom;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.Supplier;

/** Starts runs. What may block is done on the caller's thread, and the rest on the leader's. */
final class RunStarter {
  /** How long agents are given to find a new leader before a run is refused for want of them. */
  private static final long GATHERING_NANOS = TimeUnit.SECONDS.toNanos(4);

  private static final long POLL_NANOS = TimeUnit.MILLISECONDS.toNanos(100);

  private final Leader leader;
  private final long sinceNanos;

  /** A dry run still has to ask its agents, which blocks. */
  private record Started(
      StartResponse response, CompletableFuture<Boolean> safe, Supplier<List<String>> warnings) {}

  RunStarter(Leader leader) {
    this.leader = leader;
    this.sinceNanos = leader.now();
  }

  StartResponse start(StartRequest request, String schedule) {
    String id = request.getRunId().isEmpty() ? newId() : request.getRunId();
    if (!Runs.ID.matcher(id).matches() || id.equals("latest")) {
      throw new BadInputException(
          "run_id",
          "an id is up to 128 letters, digits, dots, dashes and underscores, and not latest");
    }
    Optional<Started> earlier = request.getRunId().isEmpty() ? Optional.empty() : earlier(id);
    Started started = earlier.orElseGet(() -> startNew(request, id, schedule));
    leader.leaderThread.await(started.safe());
    return started.response().toBuilder().addAllWarnings(started.warnings().get()).build();
  }

  private Optional<Started> earlier(String id) {
    Optional<Started> live =
        leader.leaderThread.call(() -> leader.fleetState.byId(id).map(RunStarter::started));
    if (live.isPresent() || leader.context.embedded()) {
      return live;
    }
    return leader
        .context
        .replica()
        .archive()
        .get(id)
        .map(
            report ->
                done(
                    id,
                    report.getAgentsList().stream()
                        .filter(row -> !row.getState().equals("unassigned"))
                        .map(AgentRow::getName)
                        .toList()));
  }

  private Started startNew(StartRequest request, String id, String schedule) {
    RunSpec spec = resolve(request.getSpec());
    Plan plan = new Plan(spec, List.of());
    RunRecord record =
        RunRecord.newBuilder()
            .setId(id)
            .setSpec(spec)
            .setStartedBy(request.getStartedBy())
            .setSchedule(schedule)
            .setAttached(request.getAttached())
            .setLeaseNanos(leader.cadence().leaseNanos())
            .setHeartbeatNanos(leader.cadence().heartbeatNanos())
            .build();
    while (true) {
      try {
        return leader.leaderThread.call(() -> begin(record, plan, request));
      } catch (StatusRuntimeException refusal) {
        if (refusal.getStatus().getCode() != Status.Code.FAILED_PRECONDITION
            || leader.context.embedded()
            || leader.now() - sinceNanos > GATHERING_NANOS) {
          throw refusal;
        }
        LockSupport.parkNanos(POLL_NANOS);
      }
    }
  }

  private RunSpec resolve(RunSpec given) {
    if (!given.hasAgents() && !given.getAllAgents()) {
      throw new BadInputException("--agents", "say how many agents should send, or all");
    }

    try {
      for (FileRef file : FileRefs.in(given)) {
        leader.context.replica().files().open(file);
      }
      RunSpec spec = Specs.resolve(given, leader.context.replica().files());
      Baseline.check(spec, leader.context.replica().history());
      return spec;
    } catch (IOException e) {
      throw Runs.refusal(String.valueOf(e.getMessage()));
    }
  }

  private Started begin(RunRecord record, Plan plan, StartRequest request) {
    Optional<LiveRun> twin = leader.fleetState.byId(record.getId());
    if (twin.isPresent()) {
      return started(twin.get());
    }
    RunSpec spec = record.getSpec();
    List<AgentSession> agents = leader.fleetState.choose(spec, plan);
    if (!request.getDryRun()) {
      // Only now, so that a run which is refused leaves the old one going.
      for (LiveRun other : leader.fleetState.runs()) {
        if (request.getReplace() && other.run.spec().getName().equals(spec.getName())) {
          other.run.stop("stopped, as run " + record.getId() + " replaces it", leader.now());
        }
      }
      return started(leader.begin(record, agents));
    }
    Started chosen = done(record.getId(), agents.stream().map(AgentSession::name).toList());
    return new Started(chosen.response(), chosen.safe(), () -> TargetPoll.check(spec, agents));
  }

  private static Started started(LiveRun live) {
    List<String> agents = live.run.members().stream().map(Run.Member::name).toList();
    return new Started(done(live.run.id(), agents).response(), live.nextSave(), List::of);
  }

  private static Started done(String id, List<String> agents) {
    return new Started(
        StartResponse.newBuilder().setRunId(id).addAllAgents(agents).build(),
        CompletableFuture.completedFuture(true),
        List::of);
  }

  /** Eight letters and digits, short enough for every message's header. */
  private static String newId() {
    long least = Long.parseLong("a0000000", Character.MAX_RADIX);
    long bound = Long.parseLong("zzzzzzzz", Character.MAX_RADIX);
    return Long.toString(ThreadLocalRandom.current().nextLong(least, bound), Character.MAX_RADIX);
  }
}
