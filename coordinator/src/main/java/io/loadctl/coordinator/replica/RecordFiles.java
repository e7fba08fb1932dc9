package io.loadctl.coordinator.replica;

import io.loadctl.coordinator.file.PrivateFiles;
import io.loadctl.coordinator.run.Run;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.RunRecord;
import io.loadctl.traffic.input.TextFiles;
import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.ArrayList;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Records on this member's disk, from which a run gets its report after every member has died. */
final class RecordFiles implements Checkpoints {
  private static final Logger LOG = LoggerFactory.getLogger(RecordFiles.class);
  private static final String SUFFIX = ".run";

  /** A full disk still allows a rename, so the name says that a record is outdated. */
  private static final String OUTDATED_SUFFIX = ".old";

  private final Path directory;
  private boolean failing;

  RecordFiles(Path dataDir) {
    this.directory = dataDir.resolve("live");
  }

  @Override
  public synchronized List<RunRecord> load() {
    List<RunRecord> records = new ArrayList<>();
    if (Files.isDirectory(directory)) {
      try (DirectoryStream<Path> files =
          Files.newDirectoryStream(directory, "*{" + SUFFIX + "," + OUTDATED_SUFFIX + "}")) {
        files.forEach(file -> read(file, records));
      } catch (IOException e) {
        LOG.warn("cannot read {}: {}", directory, TextFiles.reason(e));
      }
    }
    return records;
  }

  private void read(Path file, List<RunRecord> records) {
    try {
      RunRecord record = RunRecord.parseFrom(Files.readAllBytes(file));
      if (record.getFormatVersion() == Run.RECORD_FORMAT) {
        record = RecordMigration.apply(record, this::saveDeltas);
        boolean outdated = file.toString().endsWith(OUTDATED_SUFFIX);
        if (!outdated) {
          records.add(record);
        } else if (!Files.exists(file(record.getId()))) {
          records.add(record.toBuilder().setOutdated(true).build());
        }
      } else {
        LOG.warn("{} is left alone: it is empty, or in the format of another version", file);
      }
    } catch (IOException e) {
      LOG.warn("{} is left alone: it cannot be read ({})", file, TextFiles.reason(e));
    }
  }

  /** A full disk does not stop a run: its record only matters if the coordinator dies too. */
  @Override
  public synchronized void save(RunRecord record) {
    Path part = directory.resolve("record.part");
    try {
      Files.deleteIfExists(part);
      PrivateFiles.createFile(part);
      Files.write(part, record.toByteArray());
      Files.move(part, file(record.getId()), StandardCopyOption.ATOMIC_MOVE);
      delete(outdatedFile(record.getId()));
      failing = false;
    } catch (IOException e) {
      if (!failing) {
        LOG.warn("cannot write to {}: {}; runs go on", directory, TextFiles.reason(e));
      }
      failing = true;
      markOutdated(record.getId());
    }
  }

  private void markOutdated(String runId) {
    try {
      Files.move(file(runId), outdatedFile(runId), StandardCopyOption.ATOMIC_MOVE);
    } catch (IOException e) {
      LOG.debug("the record of run {} is marked already, or cannot be", runId, e);
    }
  }

  @Override
  public synchronized void remove(String runId) {
    delete(deltaFile(runId));
    delete(outdatedFile(runId));
    delete(file(runId));
  }

  /** Whoever takes the run over sees what is missing, and its report then says so. */
  @Override
  public synchronized void saveDeltas(DeltaRecord deltas) {
    try {
      new DeltaFile(deltaFile(deltas.getRunId())).append(deltas);
    } catch (IOException e) {
      LOG.debug("cannot keep the failed messages of run {}", deltas.getRunId(), e);
    }
  }

  @Override
  public synchronized List<DeltaRecord> loadDeltas(String runId) {
    try {
      return new DeltaFile(deltaFile(runId)).read();
    } catch (IOException e) {
      LOG.warn("cannot read {}: {}", deltaFile(runId), TextFiles.reason(e));
      return List.of();
    }
  }

  private static void delete(Path file) {
    try {
      Files.deleteIfExists(file);
    } catch (IOException e) {
      LOG.debug("cannot remove {}", file, e);
    }
  }

  private Path deltaFile(String runId) {
    return directory.resolve(runId + ".deltas");
  }

  private Path file(String runId) {
    return directory.resolve(runId + SUFFIX);
  }

  private Path outdatedFile(String runId) {
    return directory.resolve(runId + OUTDATED_SUFFIX);
  }
}
