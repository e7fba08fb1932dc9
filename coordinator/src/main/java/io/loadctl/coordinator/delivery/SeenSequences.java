package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Sender;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SequencePage;
import io.loadctl.traffic.delivery.DueTimes;
import io.loadctl.traffic.delivery.Sequences;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;

/** The union of what all observers of one place have seen. */
final class SeenSequences {
  private static final int SENDER_OVERHEAD_BYTES = 256;

  private final Map<Key, OfSender> bySender = new HashMap<>();
  private long bytes;
  private long distinct;
  private boolean overflowed;

  private record Key(int holder, int sender) {}

  /** One sender's messages. */
  static final class OfSender {
    final Sequences sequences = new Sequences();
    final DueTimes dueTimes = new DueTimes();
    long highest = -1;
    long highestDueNanos;
    private long bytes;
    private long count;
  }

  void add(SenderSightings sightings) throws IOException {
    if (overflowed) {
      return;
    }
    OfSender ofSender =
        bySender.computeIfAbsent(
            new Key(sightings.getHolder(), sightings.getSender()), k -> new OfSender());
    for (SequencePage page : sightings.getPagesList()) {
      ofSender.sequences.add(page);
    }
    sightings.getDueNanosMap().forEach(ofSender.dueTimes::put);
    if (sightings.getHighest() > ofSender.highest) {
      ofSender.highest = sightings.getHighest();
      ofSender.highestDueNanos = sightings.getHighestDueNanos();
    }
    bytes -= ofSender.bytes;
    distinct -= ofSender.count;
    ofSender.bytes =
        SENDER_OVERHEAD_BYTES + ofSender.sequences.compact() + ofSender.dueTimes.bytes();
    ofSender.count = ofSender.sequences.count();
    bytes += ofSender.bytes;
    distinct += ofSender.count;
    if (bytes > Sequences.MEMORY_CAP_BYTES) {
      overflow();
    }
  }

  void overflow() {
    overflowed = true;
    bySender.clear();
  }

  boolean overflowed() {
    return overflowed;
  }

  /** Each message once, whether or not the ledger has it as sent. */
  long distinct() {
    return distinct;
  }

  OfSender sequences(int holder, int sender) {
    OfSender ofSender = bySender.get(new Key(holder, sender));
    return ofSender == null ? new OfSender() : ofSender;
  }

  /** Of a request that was partly refused, any messages count, up to as many as were accepted. */
  long received(Sender holder, int sender) {
    SentStamps sent = holder.stamps();
    Sequences seen = sequences(holder.holder(), sender).sequences;
    long settled = sent.settled(sender);
    long received = seen.count(0, settled) - seen.countCommon(sent.notSurelySent(sender), settled);
    for (SentStamps.PartlyRefused request : sent.partlyRefused(sender)) {
      received += received(holder, sender, request);
    }
    return received;
  }

  long received(Sender holder, int sender, SentStamps.PartlyRefused request) {
    Sequences seen = sequences(holder.holder(), sender).sequences;
    return Math.min(request.accepted(), seen.count(request.from(), request.until()));
  }
}
