package io.loadctl.simulation;

import com.google.protobuf.ByteString;
import io.grpc.Status;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.cluster.Term;
import io.loadctl.coordinator.delivery.ObserverRegistry;
import io.loadctl.coordinator.history.Retention;
import io.loadctl.coordinator.leader.Leader;
import io.loadctl.coordinator.leader.LeaderContext;
import io.loadctl.coordinator.leader.LeaderThreads;
import io.loadctl.coordinator.leader.Leadership;
import io.loadctl.coordinator.replica.Checkpoints;
import io.loadctl.coordinator.replica.Replica;
import io.loadctl.coordinator.rpc.FleetService;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.io.File;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.UnaryOperator;

/** One real {@link Leader} after another, and the checkpoints that outlive each of them. */
final class SimulatedCoordinator implements Checkpoints {
  /** All simulations share one history, as opening one takes longer than a simulated run. */
  static final Path DATA_DIR = temporaryDirectory();

  /**
   * Every simulation begins at the same instant, so the run that was saved last is not the newest.
   */
  private static final Retention KEEP_ALL =
      new Retention(Duration.ofDays(36_500), Integer.MAX_VALUE);

  private static final Replica REPLICA = replica();
  private static final long MAX_WRITE_NANOS = 15 * World.MILLI;

  /** Whether a majority acknowledges the leader. */
  boolean hasMajority = true;

  /** Runs before each save of a record, and may throw. */
  Runnable beforeSave = () -> {};

  /** Stands between a run and its observers. */
  UnaryOperator<Observation> aroundObservation = UnaryOperator.identity();

  int largestRecordBytes;
  final List<DeltaRecord> deltas = new ArrayList<>();

  private final World world;
  private final Duration lease;
  private final Map<String, RunRecord> records = new HashMap<>();
  private final Set<String> ended = new HashSet<>();
  private Member member;
  private long term;

  /** One coordinator's process. */
  final class Member implements LeaderThreads, Observation.Source {
    final SimulatedProcess process = new SimulatedProcess(world);
    final ObserverRegistry observerRegistry = new ObserverRegistry(world::now);
    final Leadership leadership =
        new Leadership(
            new LeaderContext(
                new SimulatedMembership(world),
                REPLICA,
                SimulatedCoordinator.this,
                this,
                lease,
                Double.POSITIVE_INFINITY,
                true,
                this),
            () -> {});
    final FleetService fleet = new FleetService(leadership, REPLICA.files());

    @Override
    public ScheduledExecutorService open(String name) {
      return new SimulatedThread(process, name.equals("leader") ? 0 : MAX_WRITE_NANOS);
    }

    @Override
    public Observation open(String runId, RunSpec spec, ByteString saved, Runnable wake) {
      return aroundObservation.apply(observerRegistry.open(runId, spec, saved, wake));
    }

    @Override
    public void await(CompletableFuture<?> future) throws ExecutionException {
      world.runUntil(() -> future.isDone() || process.isKilled(), "the leader's answer");
      if (process.isKilled()) {
        throw new ExecutionException(Status.UNAVAILABLE.asRuntimeException());
      }
    }
  }

  SimulatedCoordinator(World world, Duration lease) {
    this.world = world;
    this.lease = lease;
    takeOver();
  }

  private void takeOver() {
    member = new Member();
    member.leadership.beginTerm(new Term(++term, () -> hasMajority));
  }

  Member member() {
    return member;
  }

  Leader leader() {
    return member.leadership.require();
  }

  /** Dies with all that it has not saved. After this long, another takes over. */
  void crash(long nanos) {
    if (!member.process.isKilled()) {
      member.process.kill();
      world.after(nanos, this::takeOver);
    }
  }

  RunReport awaitReport(String runId) {
    world.runUntil(() -> ended.contains(runId), "the end of run " + runId);
    return REPLICA.archive().own(runId).orElseThrow();
  }

  @Override
  public List<RunRecord> load() {
    return List.copyOf(records.values());
  }

  @Override
  public void save(RunRecord record) {
    beforeSave.run();
    largestRecordBytes = Math.max(largestRecordBytes, record.getSerializedSize());
    records.put(record.getId(), record);
  }

  @Override
  public void remove(String runId) {
    records.remove(runId);
    ended.add(runId);
  }

  @Override
  public void saveDeltas(DeltaRecord record) {
    deltas.add(record);
  }

  @Override
  public List<DeltaRecord> loadDeltas(String runId) {
    return deltas.stream().filter(record -> record.getRunId().equals(runId)).toList();
  }

  private static Path temporaryDirectory() {
    File directory = org.assertj.core.util.Files.newTemporaryFolder();
    Runtime.getRuntime()
        .addShutdownHook(new Thread(() -> org.assertj.core.util.Files.delete(directory)));
    return directory.toPath();
  }

  private static Replica replica() {
    Replica replica = new Replica(DATA_DIR, Cluster.alone());
    try {
      replica.history().retain(KEEP_ALL, List::of);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return replica;
  }
}
