package io.loadctl.coordinator.history;

import io.loadctl.coordinator.file.PrivateFiles;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.AgentRow;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.StreamRow;
import io.loadctl.proto.v1.Totals;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.OverlappingFileLockException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.util.HashMap;
import java.util.Map;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Gives the history a failed run for each embedded run whose command was killed. The command keeps
 * the run's latest snapshot in a file, and holds a lock beside it. The kernel drops the lock when
 * the command dies, which tells the next command that the snapshot is all there will be.
 */
public final class UnfinishedRuns {
  private static final Logger LOG = LoggerFactory.getLogger(UnfinishedRuns.class);
  private static final String SNAPSHOT = ".report";
  private static final String LOCK = ".lock";

  private final Path directory;
  private final History history;
  private final Map<String, FileChannel> locks = new HashMap<>();

  public UnfinishedRuns(Path dataDir, History history) {
    this.directory = dataDir.resolve("live");
    this.history = history;
  }

  /** Takes each snapshot of a run, and last its report. A disk that refuses does not stop it. */
  public synchronized void follow(RunReport snapshot) {
    String id = snapshot.getId();
    try {
      if (RunState.of(snapshot).isOver()) {
        remove(id);
        return;
      }
      if (!locks.containsKey(id)) {
        FileChannel lock = openLock(id);
        locks.put(id, lock);
        lock.lock();
      }
      Path part = directory.resolve(id + ".part");
      PrivateFiles.createFile(part);
      Files.write(part, snapshot.toByteArray());
      Files.move(part, directory.resolve(id + SNAPSHOT), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.debug("cannot keep a snapshot of run {}", id, e);
    }
  }

  /** Moves the runs of dead commands to the history. Call it before the first {@link #follow}. */
  public synchronized void recover() {
    if (!Files.isDirectory(directory)) {
      return;
    }
    try (DirectoryStream<Path> files = Files.newDirectoryStream(directory, "*" + SNAPSHOT)) {
      for (Path file : files) {
        recover(file);
      }
    } catch (IOException e) {
      LOG.debug("cannot look for unfinished runs in {}", directory, e);
    }
  }

  private void recover(Path file) {
    String name = file.getFileName().toString();
    String id = name.substring(0, name.length() - SNAPSHOT.length());
    try (FileChannel lock = openLock(id)) {
      if (lock.tryLock() != null) {
        if (Files.exists(file) && history.get(id).isEmpty()) {
          history.save(asKilled(RunReport.parseFrom(Files.readAllBytes(file))));
        }
        remove(id);
      }
    } catch (IOException | OverlappingFileLockException e) {
      LOG.debug("{} is left for the next command", file, e);
    }
  }

  /** What was due and not settled may or may not have left, and nothing can be called lost. */
  static RunReport asKilled(RunReport snapshot) {
    RunReport.Builder report = snapshot.toBuilder();
    countRestAsUnknown(report.getTotalsBuilder());
    for (StreamRow.Builder stream : report.getStreamsBuilderList()) {
      countRestAsUnknown(stream.getTotalsBuilder());
    }
    for (AgentRow.Builder agent : report.getAgentsBuilderList()) {
      agent.setUnknown(
          Math.max(
              0, agent.getPlanned() - agent.getSent() - agent.getFailed() - agent.getSkipped()));
      if (agent.getState().matches("preparing|ready|sending")) {
        agent.setState("lost");
      }
    }
    if (report.hasDelivery()) {
      report.getDeliveryBuilder().clearLost();
      report.getDeliveryBuilder().getObserversBuilderList().forEach(Delivery.Builder::clearLost);
    }
    return report
        .setState(RunState.FAILED.word())
        .setPassed(false)
        .clearThresholds()
        .setVerdict(
            "the command that ran it was killed; the figures are those of about a second before, so at least this much was sent")
        .build();
  }

  private static void countRestAsUnknown(Totals.Builder totals) {
    totals
        .setAtLeast(true)
        .setUnknown(
            Math.max(
                0,
                totals.getPlanned() - totals.getSent() - totals.getFailed() - totals.getSkipped()));
  }

  private FileChannel openLock(String id) throws IOException {
    Path file = directory.resolve(id + LOCK);
    PrivateFiles.createFile(file);
    return FileChannel.open(file, StandardOpenOption.WRITE);
  }

  private void remove(String id) throws IOException {
    for (String suffix : new String[] {SNAPSHOT, ".part", LOCK}) {
      Files.deleteIfExists(directory.resolve(id + suffix));
    }
    FileChannel lock = locks.remove(id);
    if (lock != null) {
      lock.close();
    }
  }
}
