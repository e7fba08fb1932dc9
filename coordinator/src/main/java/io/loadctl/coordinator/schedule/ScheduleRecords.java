package io.loadctl.coordinator.schedule;

import com.google.protobuf.ByteString;
import com.google.protobuf.InvalidProtocolBufferException;
import io.grpc.Status;
import io.loadctl.coordinator.cluster.Cluster;
import io.loadctl.coordinator.cluster.ReplicatedMap;
import io.loadctl.coordinator.history.History;
import io.loadctl.proto.v1.ScheduleRecord;
import io.loadctl.traffic.spec.SpecMigration;
import java.io.IOException;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.UUID;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BiConsumer;
import java.util.function.UnaryOperator;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The schedules' records, in the cluster's map and on this member's disk. Whichever copy is newer
 * replaces the other, so it does not matter in which order members return. Thread-safe.
 */
final class ScheduleRecords {
  private static final Logger LOG = LoggerFactory.getLogger(ScheduleRecords.class);
  private static final Comparator<ScheduleRecord> AGE =
      Comparator.comparingLong(ScheduleRecord::getEditedNanos)
          .thenComparingLong(ScheduleRecord::getRevision);

  private final Cluster cluster;
  private final History history;
  private final ReplicatedMap shared;
  private final ReplicatedMap merged;
  private final String member = UUID.randomUUID().toString();
  private final Map<String, ScheduleRecord> known = new ConcurrentHashMap<>();
  private final Set<String> unsaved = ConcurrentHashMap.newKeySet();
  private volatile boolean warned;

  ScheduleRecords(Cluster cluster, History history) throws IOException {
    this.cluster = cluster;
    this.history = history;
    this.shared = cluster.map("schedules");
    this.merged = cluster.map("schedules-merged");
    history
        .schedules()
        .forEach((name, bytes) -> known.put(name, parse(ByteString.copyFrom(bytes))));
    shared.onPut((name, bytes) -> storeOrWarn(name, parse(bytes)));
  }

  /** Brings the map and the disk level with each other. */
  void merge() {
    Map<String, ByteString> entries = shared.entries();
    entries.forEach((name, bytes) -> storeOrWarn(name, parse(bytes)));
    known.forEach(
        (name, mine) -> {
          ByteString theirs = entries.get(name);
          while ((theirs == null || AGE.compare(mine, parse(theirs)) > 0)
              && !shared.replace(name, theirs, mine.toByteString())) {
            theirs = shared.get(name).orElse(null);
          }
        });
    if (merged.get(member).isEmpty()) {
      merged.put(member, ByteString.EMPTY);
    }
  }

  /** The schedules that have not been removed, by name. */
  List<ScheduleRecord> all() {
    requireMerged();
    return new TreeMap<>(shared.entries())
        .values().stream().map(ScheduleRecords::parse).filter(ScheduleRecord::hasSchedule).toList();
  }

  /** As {@link #all}, by this member's own knowledge, which needs no majority. */
  List<ScheduleRecord> local() {
    return known.values().stream().filter(ScheduleRecord::hasSchedule).toList();
  }

  /** An operator's change, which outranks all that came before it. */
  ScheduleRecord edit(String name, UnaryOperator<ScheduleRecord> change) {
    requireMerged();
    ScheduleRecord record =
        update(
            name,
            change,
            (before, after) ->
                after.setEditedNanos(Math.max(cluster.fleetNanos(), before.getEditedNanos() + 1)));
    try {
      store(name, record);
    } catch (IOException e) {
      throw Status.RESOURCE_EXHAUSTED
          .withDescription(
              "the change is in force, but may not outlast a restart: " + e.getMessage())
          .asRuntimeException();
    }
    return record;
  }

  /** The scheduler's own change, which any operator's outranks. A removed schedule gets none. */
  ScheduleRecord revise(String name, UnaryOperator<ScheduleRecord> change) {
    ScheduleRecord record =
        update(
            name,
            before -> before.hasSchedule() ? change.apply(before) : before,
            (before, after) -> after.setRevision(before.getRevision() + 1));
    storeOrWarn(name, record);
    return record;
  }

  private ScheduleRecord update(
      String name,
      UnaryOperator<ScheduleRecord> change,
      BiConsumer<ScheduleRecord, ScheduleRecord.Builder> stamp) {
    while (true) {
      ByteString bytes = shared.get(name).orElse(null);
      ScheduleRecord before = bytes == null ? ScheduleRecord.getDefaultInstance() : parse(bytes);
      ScheduleRecord changed = change.apply(before);
      if (changed.equals(before)) {
        return before;
      }
      ScheduleRecord.Builder stamped = changed.toBuilder();
      stamp.accept(before, stamped);
      ScheduleRecord after = stamped.build();
      if (shared.replace(name, bytes, after.toByteString())) {
        return after;
      }
    }
  }

  /**
   * Any majority holds a disk that saw the last change, but one stale disk alone proves nothing.
   */
  private void requireMerged() {
    if (merged.entries().size() < cluster.majority()) {
      throw Status.UNAVAILABLE
          .withDescription("the coordinators are still reading their schedules; try again")
          .asRuntimeException();
    }
  }

  private synchronized void store(String name, ScheduleRecord record) throws IOException {
    if (AGE.compare(record, known.getOrDefault(name, ScheduleRecord.getDefaultInstance())) > 0) {
      known.put(name, record);
      unsaved.add(name);
    }
    if (unsaved.contains(name)) {
      history.saveSchedule(name, known.getOrDefault(name, record).toByteArray());
      unsaved.remove(name);
      warned = false;
    }
  }

  private void storeOrWarn(String name, ScheduleRecord record) {
    try {
      store(name, record);
    } catch (IOException e) {
      if (!warned) {
        LOG.warn("{}; schedules are kept in memory until it can be written", e.getMessage());
      }
      warned = true;
    }
  }

  private static ScheduleRecord parse(ByteString bytes) {
    try {
      ScheduleRecord.Builder record = ScheduleRecord.parseFrom(bytes).toBuilder();
      if (record.getSchedule().hasSpec()) {
        SpecMigration.apply(record.getScheduleBuilder().getSpecBuilder());
      }
      return record.build();
    } catch (InvalidProtocolBufferException e) {
      throw Status.DATA_LOSS
          .withDescription("a stored schedule is damaged")
          .withCause(e)
          .asRuntimeException();
    }
  }
}
