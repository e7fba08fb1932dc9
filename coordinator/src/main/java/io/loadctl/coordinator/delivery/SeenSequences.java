package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Sender;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SequencePage;
import io.loadctl.traffic.delivery.DueTimes;
import io.loadctl.traffic.delivery.Sequences;
import java.io.IOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The union of what all observers of one place have seen. */
final class SeenSequences {
  private static final int LANE_OVERHEAD_BYTES = 256;

  private final Map<Key, Lane> lanes = new HashMap<>();
  private long bytes;
  private long distinct;
  private boolean overflowed;

  private record Key(int holder, int sender) {}

  /** One sender's messages. */
  static final class Lane {
    final Sequences sequences = new Sequences();
    final DueTimes dueTimes = new DueTimes();
    long highest = -1;
    long highestDueNanos;
    private long bytes;
    private long count;
  }

  void add(SenderSightings told) throws IOException {
    if (overflowed) {
      return;
    }
    Lane lane = lanes.computeIfAbsent(new Key(told.getHolder(), told.getSender()), k -> new Lane());
    for (SequencePage page : told.getPagesList()) {
      lane.sequences.add(page);
    }
    told.getDueNanosMap().forEach(lane.dueTimes::put);
    if (told.getHighest() > lane.highest) {
      lane.highest = told.getHighest();
      lane.highestDueNanos = told.getHighestDueNanos();
    }
    bytes -= lane.bytes;
    distinct -= lane.count;
    lane.bytes = LANE_OVERHEAD_BYTES + lane.sequences.compact() + lane.dueTimes.bytes();
    lane.count = lane.sequences.count();
    bytes += lane.bytes;
    distinct += lane.count;
    if (bytes > Sequences.MEMORY_CAP_BYTES) {
      overflow();
    }
  }

  void overflow() {
    overflowed = true;
    lanes.clear();
  }

  boolean overflowed() {
    return overflowed;
  }

  /** Each message once, whether or not the ledger has it as sent. */
  long distinct() {
    return distinct;
  }

  Lane sequences(int holder, int sender) {
    Lane lane = lanes.get(new Key(holder, sender));
    return lane == null ? new Lane() : lane;
  }

  /** How many of the messages that these holders sent were seen. */
  long received(List<Sender> holders) {
    long received = 0;
    for (Sender holder : holders) {
      for (int sender = 0; sender < holder.stamps().senders(); sender++) {
        received += received(holder, sender);
      }
    }
    return received;
  }

  /** Of a request that was partly refused, any messages count, up to as many as were accepted. */
  long received(Sender holder, int sender) {
    SentStamps sent = holder.stamps();
    Sequences seen = sequences(holder.holder(), sender).sequences;
    long settled = sent.settled(sender);
    long received = seen.count(0, settled) - seen.countCommon(sent.notSurelySent(sender), settled);
    for (SentStamps.PartlyRefused request : sent.partlyRefused(sender)) {
      received += Math.min(request.accepted(), seen.count(request.from(), request.until()));
    }
    return received;
  }

  /** How many that were surely sent were not seen, although a later one of the same sender was. */
  long overtaken(List<Sender> holders) {
    long overtaken = 0;
    for (Sender holder : holders) {
      for (int sender = 0; sender < holder.stamps().senders(); sender++) {
        Lane lane = sequences(holder.holder(), sender);
        Sequences unsent = holder.stamps().notSurelySent(sender);
        long until = Math.max(0, Math.min(holder.stamps().settled(sender), lane.highest));
        long seen = lane.sequences.count(0, until) - lane.sequences.countCommon(unsent, until);
        overtaken += until - unsent.count(0, until) - seen;
      }
    }
    return overtaken;
  }
}
