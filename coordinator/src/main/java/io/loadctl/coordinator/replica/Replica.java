package io.loadctl.coordinator.replica;

import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.cluster.Threads;
import io.loadctl.coordinator.file.FileRefs;
import io.loadctl.coordinator.file.FileStore;
import io.loadctl.coordinator.history.History;
import io.loadctl.coordinator.history.Retention;
import io.loadctl.proto.v1.FileRef;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.proto.v1.RunReport;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One member's data directory, and the chores that keep it whole and bounded. */
public final class Replica implements AutoCloseable {
  private static final Logger LOG = LoggerFactory.getLogger(Replica.class);
  private static final long LOOK_MILLIS = 500;
  private static final int LOOKS_BETWEEN_UPKEEP = 60;

  private final Membership cluster;
  private final History history;
  private final FileStore store;
  private final SharedFiles files;
  private final Archive archive;
  private final RecordFiles records;
  private final ScheduledExecutorService upkeep = Threads.single("replica");
  private final Path dataDir;
  private @Nullable FileChannel claim;
  private int peers = -1;
  private int looks;
  private String lastProblem = "";

  /** Touches no disk yet. */
  public Replica(Path dataDir, Membership cluster) {
    this.cluster = cluster;
    this.dataDir = dataDir;
    this.history = new History(dataDir, InstantSource.system());
    this.store = new FileStore(dataDir, InstantSource.system());
    this.files = new SharedFiles(store, cluster);
    this.archive = new Archive(history, cluster);
    this.records = new RecordFiles(dataDir);
  }

  /** For a server: opens the directory now, and keeps other servers out of it. */
  public void claim(Retention retention) throws IOException {
    history.open();
    claim =
        FileChannel.open(
            dataDir.resolve(History.COORDINATOR_LOCK),
            StandardOpenOption.CREATE,
            StandardOpenOption.WRITE);
    if (claim.tryLock() == null) {
      throw new IOException(
          "another coordinator is using " + dataDir + "; give each its own --data-dir");
    }
    history.retain(retention, () -> records.load().stream().map(RunRecord::getSpec).toList());
  }

  /** The records on this member's disk. */
  public List<RunRecord> records() {
    return records.load();
  }

  public History history() {
    return history;
  }

  public SharedFiles files() {
    return files;
  }

  public Archive archive() {
    return archive;
  }

  public FileStore store() {
    return store;
  }

  /** Keeps a report that the leader has sent. */
  public void keep(RunReport report) {
    archive.store(report);
    records.remove(report.getId());
  }

  /** Checkpoints for a server: on its disk and, in a cluster, on every member. Call it once. */
  public Checkpoints checkpoints() {
    return cluster.majority() == 1 ? records : new SharedRecords(cluster, records);
  }

  /** Begins a server's chores, which are done whenever a member comes, and twice a minute. */
  public void keepUp(Supplier<List<FileRef>> scheduledFiles) {
    archive.expectCatchUp();
    Threads.every(upkeep, LOOK_MILLIS, () -> look(scheduledFiles));
  }

  /** For the embedded cluster: opens the history while a run goes on, and drops old files. */
  public void warmUp(long delayMillis) {
    Threads.after(upkeep, delayMillis, () -> attempt(history::open));
    Threads.every(
        upkeep, LOOK_MILLIS * LOOKS_BETWEEN_UPKEEP, () -> attempt(() -> store.sweep(List.of())));
  }

  private void look(Supplier<List<FileRef>> scheduledFiles) {
    int now = cluster.peers().size();
    if (now != peers || ++looks >= LOOKS_BETWEEN_UPKEEP) {
      peers = now;
      looks = 0;
      attempt(() -> doUpkeep(scheduledFiles.get()));
    }
  }

  private void doUpkeep(List<FileRef> scheduledFiles) throws IOException {
    List<FileRef> inUse = new ArrayList<>(scheduledFiles);
    for (RunRecord record : records.load()) {
      if (archive.own(record.getId()).isPresent()) {
        records.remove(record.getId());
      } else {
        inUse.addAll(FileRefs.in(record.getSpec()));
      }
    }
    inUse.forEach(files::fetchIfMissing);
    store.sweep(inUse);
    history.prune();
    archive.catchUp();
  }

  private void attempt(DiskTask task) {
    try {
      task.run();
      lastProblem = "";
    } catch (StatusRuntimeException e) {
      // A member that has only just come or gone; try again in two seconds.
      looks = LOOKS_BETWEEN_UPKEEP - 4;
    } catch (IOException e) {
      String now = String.valueOf(e.getMessage());
      if (!now.equals(lastProblem)) {
        LOG.warn("{}", now);
      }
      lastProblem = now;
    }
  }

  @Override
  public void close() {
    Threads.stop(upkeep, 2000);
    history.close();
    try {
      if (claim != null) {
        claim.close();
      }
    } catch (IOException e) {
      LOG.debug("the lock ends with the process", e);
    }
  }

  private interface DiskTask {
    void run() throws IOException;
  }
}
