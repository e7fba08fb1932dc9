package io.loadctl.coordinator.replica;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Channel;
import io.grpc.StatusRuntimeException;
import io.loadctl.coordinator.cluster.Membership;
import io.loadctl.coordinator.cluster.ReplicatedMap;
import io.loadctl.coordinator.run.Run;
import io.loadctl.coordinator.run.Runs;
import io.loadctl.proto.v1.DeltaRecord;
import io.loadctl.proto.v1.Done;
import io.loadctl.proto.v1.RunRecord;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.BinaryOperator;
import java.util.stream.Stream;

/**
 * Records in a replicated map, which each member copies to its disk. A key has the term in it, so
 * that a deposed leader's last write cannot replace its successor's.
 */
final class SharedRecords implements Checkpoints {
  private static final BinaryOperator<RunRecord> NEWER =
      BinaryOperator.maxBy(
          Comparator.comparingLong(RunRecord::getTerm).thenComparingLong(RunRecord::getSavedNanos));

  private final ReplicatedMap map;
  private final ReplicatedMap deltas;
  private final RecordFiles disk;
  private final Membership cluster;

  SharedRecords(Membership cluster, RecordFiles disk) {
    this.cluster = cluster;
    this.map = cluster.map("runs");
    this.disk = disk;
    map.onPut((key, bytes) -> parse(bytes).ifPresent(disk::save));
    this.deltas = cluster.map("deltas");
    deltas.onPut((key, bytes) -> parseDeltas(bytes).ifPresent(disk::saveDeltas));
  }

  @Override
  public List<RunRecord> load() {
    Map<String, RunRecord> newest = new HashMap<>();
    Stream.of(
            map.entries().values().stream().flatMap(bytes -> parse(bytes).stream()),
            disk.load().stream(),
            cluster.peers().stream().flatMap(SharedRecords::onDiskOf))
        .flatMap(records -> records)
        .forEach(record -> newest.merge(record.getId(), record, NEWER));
    return List.copyOf(newest.values());
  }

  private static Stream<RunRecord> onDiskOf(Channel peer) {
    try {
      return Archive.stub(peer).listRecords(Done.getDefaultInstance()).getRecordsList().stream();
    } catch (StatusRuntimeException gone) {
      return Stream.empty();
    }
  }

  @Override
  public void save(RunRecord record) {
    map.put(record.getId() + "/" + record.getTerm(), record.toByteString());
  }

  @Override
  public void remove(String runId) {
    for (ReplicatedMap each : List.of(deltas, map)) {
      each.entries().keySet().stream()
          .filter(key -> key.startsWith(runId + "/"))
          .forEach(each::remove);
    }
    disk.remove(runId);
  }

  /** A delta never changes, so no leader's write can spoil another's, and any new key will do. */
  @Override
  public void saveDeltas(DeltaRecord record) {
    deltas.put(record.getRunId() + "/" + UUID.randomUUID(), record.toByteString());
  }

  @Override
  public List<DeltaRecord> loadDeltas(String runId) {
    Stream<DeltaRecord> shared =
        deltas.entries().entrySet().stream()
            .filter(entry -> entry.getKey().startsWith(runId + "/"))
            .flatMap(entry -> parseDeltas(entry.getValue()).stream());
    return Stream.concat(shared, disk.loadDeltas(runId).stream()).toList();
  }

  private static Optional<DeltaRecord> parseDeltas(ByteString bytes) {
    try {
      return Optional.of(DeltaRecord.parseFrom(bytes))
          .filter(record -> record.getFormatVersion() == Run.RECORD_FORMAT)
          .filter(record -> Runs.ID.matcher(record.getRunId()).matches());
    } catch (InvalidProtocolBufferException e) {
      return Optional.empty();
    }
  }

  private static Optional<RunRecord> parse(ByteString bytes) {
    try {
      return Optional.of(RunRecord.parseFrom(bytes))
          .filter(record -> record.getFormatVersion() == Run.RECORD_FORMAT)
          .filter(record -> Runs.ID.matcher(record.getId()).matches());
    } catch (InvalidProtocolBufferException e) {
      return Optional.empty();
    }
  }
}
