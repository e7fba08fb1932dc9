package io.loadctl.coordinator.leader;

import com.google.protobuf.ByteString;
import io.loadctl.coordinator.cluster.Term;
import io.loadctl.coordinator.file.FileRefs;
import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.coordinator.run.Assignments;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.FileRequest;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.query.Queries;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One term of leading the fleet. Its public methods are for any thread. */
public final class Leader implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Leader.class);
  private static final long TICK_MILLIS = 100;
  private static final long SWEEP_MILLIS = 1000;

  /**
   * A tick looks at every holder, so the larger the fleet, the longer changes are gathered first.
   */
  private static final int AGENTS_PER_MILLI = 25;

  final LeaderThread leaderThread;
  final FleetState fleetState;
  final LeaderContext context;
  private final LeaseRenewer renewer;
  private final RunCheckpointer checkpointer;
  private final LeaderRuns runs;
  private final AtomicBoolean woken = new AtomicBoolean();

  private Leader(LeaderContext context, Term term) {
    this.context = context;
    this.leaderThread = new LeaderThread(context.threads());
    this.fleetState = new FleetState(context.maxRate());
    this.renewer = new LeaseRenewer(leaderThread, fleetState, term, context);
    this.checkpointer = new RunCheckpointer(leaderThread, fleetState, renewer, context, term);
    this.runs = new LeaderRuns(this);
  }

  /** Takes over the runs that earlier leaders have left. It blocks, and may be UNAVAILABLE. */
  public static Leader beginTerm(LeaderContext context, Term term) {
    List<RunRecord> records = new ArrayList<>();
    Map<String, List<DeltaRecord>> deltas = new HashMap<>();
    for (RunRecord found : context.checkpoints().load()) {
      if (context.replica().archive().get(found.getId()).isPresent()) {
        context.checkpoints().remove(found.getId());
      } else {
        // Its leader may have died before a majority had it.
        RunRecord record = found.toBuilder().setTerm(term.number()).build();
        context.checkpoints().save(record);
        records.add(record);
        deltas.put(record.getId(), context.checkpoints().loadDeltas(record.getId()));
      }
    }
    if (!term.confirm()) {
      throw LeaderThread.GONE.asRuntimeException();
    }
    Leader leader = new Leader(context, term);
    records.sort(Comparator.comparingLong(RunRecord::getAskedNanos));
    for (RunRecord record : records) {
      List<DeltaRecord> own = deltas.getOrDefault(record.getId(), List.of());
      leader.leaderThread.post(() -> leader.resume(record, own));
    }
    leader.leaderThread.every(TICK_MILLIS, leader::tick);
    leader.leaderThread.every(SWEEP_MILLIS, leader::sweep);
    return leader;
  }

  public Runs runs() {
    return runs;
  }

  /** How many agents could be chosen for a run. */
  public long availableAgents() {
    return leaderThread.call(
        () -> fleetState.registry.all().stream().filter(s -> s.matches(Map.of())).count());
  }

  /** Agents get the files of their own runs. */
  public boolean mayFetch(FileRequest request) {
    return leaderThread.call(
        () ->
            fleetState.runs().stream()
                .flatMap(
                    live ->
                        live.run.has(request.getIncarnation())
                            ? FileRefs.in(live.run.spec()).stream()
                            : filesOfSinks(live.run.spec()))
                .anyMatch(file -> file.getSha256().equals(request.getFile().getSha256())));
  }

  /** The CA of a search, which is public, and a dictionary whose words its queries send. */
  private static Stream<FileRef> filesOfSinks(RunSpec spec) {
    return Stream.of(spec.getSearch(), Queries.order(spec))
        .flatMap(part -> FileRefs.in(part).stream());
  }

  Cadence cadence() {
    return Cadence.of(context.lease(), fleetState.registry.all().size());
  }

  public long now() {
    return context.cluster().fleetNanos();
  }

  public void connected(AgentSession agent) {
    leaderThread.post(
        () -> {
          if (fleetState.registry.add(agent)) {
            LOG.info("agent {} connected", agent.name());
          }
        });
  }

  public void disconnected(AgentSession agent) {
    leaderThread.post(
        () -> {
          if (fleetState.registry.remove(agent)) {
            LOG.info("agent {} disconnected", agent.name());
          }
        });
  }

  /** The heartbeat is fetched only when its turn comes, so that a newer one can take its place. */
  public void heard(AgentSession agent, Supplier<Heartbeat> newest) {
    leaderThread.post(() -> onHeartbeat(agent, newest.get()));
  }

  private void onHeartbeat(AgentSession agent, Heartbeat beat) {
    if (!fleetState.registry.has(agent)) {
      return;
    }
    long now = now();
    agent.hear(beat, now);
    for (LiveRun live : fleetState.runs()) {
      live.guard(
          now,
          () -> {
            if (live.run.hear(agent.incarnation(), beat, now)) {
              wake();
            }
          });
    }
    // Only now does each run know what the others still take of the agent's limit.
    for (LiveRun live : fleetState.runs()) {
      live.guard(
          now,
          () -> {
            if (fleetState.addIfOpen(live, agent, now)) {
              wake();
            }
          });
    }
    renewer.renew(agent, beat.getSentAtNanos());
  }

  LiveRun begin(RunRecord request, List<AgentSession> agents) {
    List<Run.Member> members = agents.stream().map(AgentSession::asMember).toList();
    LOG.info("run {} begins on {} agents", request.getId(), agents.size());
    return add(request, around -> Run.begin(request, members, around, now()));
  }

  private void resume(RunRecord record, List<DeltaRecord> deltas) {
    LOG.info("taking over run {}", record.getId());
    LiveRun live = add(record, around -> Run.takeOver(record, deltas, around, now()));
    live.published = new Assignments(record);
  }

  private LiveRun add(RunRecord record, Function<Run.RunContext, Run> maker) {
    String id = record.getId();
    ByteString saved = record.getObservation();
    Observation observation = context.observers().open(id, record.getSpec(), saved, this::wake);
    Run run =
        maker.apply(new Run.RunContext(observation, agent -> fleetState.spareRate(agent, id)));
    LiveRun live = new LiveRun(run, observation, record.getAttached(), now());
    fleetState.add(live);
    wake();
    return live;
  }

  void wake() {
    if (woken.compareAndSet(false, true)) {
      leaderThread.post(
          () ->
              leaderThread.after(
                  1 + fleetState.registry.all().size() / AGENTS_PER_MILLI,
                  () -> {
                    woken.set(false);
                    tick();
                  }));
    }
  }

  private void tick() {
    for (LiveRun live : fleetState.runs()) {
      long now = now();
      live.guard(now, () -> live.tick(now));
      live.guard(now, () -> checkpointer.saveIfDue(live, now));
    }
  }

  private void sweep() {
    fleetState.registry.dropSilentSince(now() - cadence().leaseNanos());
  }

  @Override
  public void close() {
    leaderThread.close(
        () -> {
          fleetState.runs().forEach(live -> live.abandon(LeaderThread.GONE));
          fleetState.registry.dropAll("the coordinator no longer leads, or is shutting down");
        });
    renewer.close();
    checkpointer.close();
  }
}
