package io.loadctl.coordinator.run;

import com.google.protobuf.CodedOutputStream;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.SenderDelta;
import io.loadctl.traffic.delivery.Sequences;
import java.util.Optional;
import java.util.function.LongConsumer;

/** Writes a holder's lists as one delta, from which {@link UnsentSequences} gets them again. */
final class WholeDelta {
  private long bytesLeft;

  /** The sequence that was written last, since a list holds distances. */
  private long last;

  private WholeDelta(long maxBytes) {
    this.bytesLeft = maxBytes;
  }

  /** Empty if it would be larger. It stops early then, as the leader's thread waits for it. */
  static Optional<LedgerDelta> of(UnsentSequences unsent, int senders, long maxBytes) {
    WholeDelta writer = new WholeDelta(maxBytes);
    LedgerDelta.Builder all = LedgerDelta.newBuilder();
    for (int sender = 0; sender < senders; sender++) {
      SenderDelta.Builder delta = writer.write(unsent.ofSender(sender));
      if (!delta.getAllFields().isEmpty()) {
        all.addSenders(delta.setSender(sender));
      }
    }
    return Optional.of(all.build())
        .filter(delta -> writer.bytesLeft >= 0 && delta.getSerializedSize() <= maxBytes);
  }

  private SenderDelta.Builder write(UnsentSequences.OfSender own) {
    SenderDelta.Builder delta = SenderDelta.newBuilder();
    // A check treats failed and unknown alike. Malformed messages have a list of their own.
    last = 0;
    eachRange(
        own.notSurelySent,
        (from, until) -> {
          if (until > from + 1 || own.malformed.kindAt(from) == 0) {
            delta.addFailed(distance(from)).addFailed(distance(until));
          }
        });

    last = 0;
    for (SentStamps.PartlyRefused request : own.partlyRefused.values()) {
      delta.addPartlyRefused(distance(request.from())).addPartlyRefused(distance(request.until()));
      delta.addRefusals(request.refused());
    }

    last = 0;
    each(own.disconnects, sequence -> delta.addDisconnects(distance(sequence)));

    last = 0;
    own.malformed.malformed.forEach(
        (kind, set) ->
            each(set, sequence -> delta.addMalformed(distance(sequence)).addMalformedKinds(kind)));

    last = 0;
    own.malformed.mixedRequests.forEach(
        (kinds, set) ->
            eachRange(
                set,
                (from, until) ->
                    delta
                        .addMixedRequests(distance(from))
                        .addMixedRequests(distance(until))
                        .addMixedRequestKinds(kinds)));
    return delta;
  }

  private long distance(long sequence) {
    long distance = sequence - last;
    last = sequence;
    bytesLeft -= CodedOutputStream.computeSInt64SizeNoTag(distance);
    return distance;
  }

  private void each(Sequences set, LongConsumer member) {
    for (long at = set.nextPresent(0); hasRoomFor(at); at = set.nextPresent(at + 1)) {
      member.accept(at);
    }
  }

  private void eachRange(Sequences set, RangeConsumer range) {
    for (long from = set.nextPresent(0), until; hasRoomFor(from); from = set.nextPresent(until)) {
      until = set.nextAbsent(from);
      range.accept(from, until);
    }
  }

  private boolean hasRoomFor(long sequence) {
    return sequence < Long.MAX_VALUE && bytesLeft >= 0;
  }

  private interface RangeConsumer {
    void accept(long from, long until);
  }
}
