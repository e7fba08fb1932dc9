package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.ForgottenGaps;
import io.loadctl.proto.v1.HolderSequences;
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
  private static final int SENDER_OVERHEAD_BYTES = 256;

  private final Map<Key, OfSender> bySender = new HashMap<>();
  private long bytes;
  private long distinct;
  private boolean overflowed;

  /** The gaps below these are filled in, which takes no memory, and taken off every count. */
  private ForgottenGaps forgotten = ForgottenGaps.getDefaultInstance();

  private record Key(int holder, int sender) {}

  /** One sender's messages. */
  static final class OfSender {
    final Sequences sequences = new Sequences();
    final DueTimes dueTimes = new DueTimes();
    long highest = -1;
    long highestDueNanos;
    private long bytes;
    private long count;
    private long gapBytes;
    private long forgottenBelow;
    private long unseenSent;
  }

  void add(SenderSightings sightings) throws IOException {
    if (overflowed) {
      return;
    }
    OfSender ofSender = edit(sightings.getHolder(), sightings.getSender());
    for (SequencePage page : sightings.getPagesList()) {
      ofSender.sequences.add(page);
    }
    sightings.getDueNanosMap().forEach(ofSender.dueTimes::put);
    if (sightings.getHighest() > ofSender.highest) {
      ofSender.highest = sightings.getHighest();
      ofSender.highestDueNanos = sightings.getHighestDueNanos();
    }
    measure(ofSender);
    if (bytes > Sequences.MEMORY_CAP_BYTES) {
      overflow();
    }
  }

  private OfSender edit(int holder, int sender) {
    return bySender.computeIfAbsent(new Key(holder, sender), first -> new OfSender());
  }

  private void measure(OfSender ofSender) {
    bytes -= ofSender.bytes;
    distinct -= ofSender.count;
    ofSender.gapBytes = ofSender.sequences.compact();
    ofSender.bytes = SENDER_OVERHEAD_BYTES + ofSender.gapBytes + ofSender.dueTimes.bytes();
    ofSender.count = ofSender.sequences.count();
    bytes += ofSender.bytes;
    distinct += ofSender.count;
  }

  long gapBytes() {
    return bySender.values().stream().mapToLong(ofSender -> ofSender.gapBytes).sum();
  }

  /** From now on, what was not seen below these sequences stays missing. */
  void forgetBelow(List<HolderSequences> floors, List<Holder> holders) {
    ForgottenGaps.Builder next = ForgottenGaps.newBuilder().addAllBelow(floors);
    long distinctBefore = distinct();
    for (HolderSequences floor : floors) {
      Holder holder = holders.get(floor.getHolder());
      HolderSequences.Builder unseenSent = next.addUnseenSentBuilder();
      for (int sender = 0; sender < floor.getBySenderCount(); sender++) {
        long received = received(holder, sender);
        OfSender ofSender = fill(floor, sender);
        ofSender.unseenSent += received(holder, sender) - received;
        unseenSent.addBySender(ofSender.unseenSent);
      }
    }
    forgotten = next.setUnseen(distinct - distinctBefore).build();
  }

  /** Takes what an earlier leader has forgotten. */
  void restore(ForgottenGaps saved) {
    forgotten = saved;
    for (int i = 0; i < saved.getBelowCount(); i++) {
      for (int sender = 0; sender < saved.getBelow(i).getBySenderCount(); sender++) {
        fill(saved.getBelow(i), sender).unseenSent = saved.getUnseenSent(i).getBySender(sender);
      }
    }
  }

  private OfSender fill(HolderSequences floor, int sender) {
    OfSender ofSender = edit(floor.getHolder(), sender);
    ofSender.forgottenBelow = floor.getBySender(sender);
    ofSender.sequences.add(0, ofSender.forgottenBelow);
    measure(ofSender);
    return ofSender;
  }

  ForgottenGaps forgotten() {
    return forgotten;
  }

  boolean hasForgotten() {
    return forgotten.getUnseen() > 0;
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
    return distinct - forgotten.getUnseen();
  }

  OfSender sequences(int holder, int sender) {
    OfSender ofSender = bySender.get(new Key(holder, sender));
    return ofSender == null ? new OfSender() : ofSender;
  }

  /** Of a request that was partly refused, any messages count, up to as many as were accepted. */
  long received(Holder holder, int sender) {
    return receivedBelow(holder, sender, holder.stamps().settled(sender));
  }

  /** The same below a sequence that is settled, but with all those that are forgotten. */
  long receivedBelow(Holder holder, int sender, long sequence) {
    SentStamps sent = holder.stamps();
    OfSender ofSender = sequences(holder.number(), sender);
    Sequences seen = ofSender.sequences;
    long until = Math.max(sequence, ofSender.forgottenBelow);
    long received = seen.count(0, until) - seen.countCommon(sent.notSurelySent(sender), until);
    for (SentStamps.PartlyRefused request : sent.partlyRefused(sender)) {
      // Requests are joined as they come, so one may reach past an older mark.
      received +=
          Math.min(
              request.accepted(), seen.count(request.from(), Math.min(request.until(), until)));
    }
    return received - ofSender.unseenSent;
  }

  long received(Holder holder, int sender, SentStamps.PartlyRefused request) {
    Sequences seen = sequences(holder.number(), sender).sequences;
    return Math.min(request.accepted(), seen.count(request.from(), request.until()));
  }
}
