package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.MalformedCounters;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.malformed.Malformation;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * What became of one send loop's malformed messages, and of the good ones in the same requests. Its
 * {@link SendCounters} guards it. It sees only batches that have something to do with either.
 */
final class MalformedCounts {
  /** What became of some messages. */
  enum Outcome {
    SENT,
    FAILED,
    UNKNOWN;

    void addTo(Counters.Builder counters, long messages) {
      switch (this) {
        case SENT -> counters.setSent(counters.getSent() + messages);
        case FAILED -> counters.setFailed(counters.getFailed() + messages);
        case UNKNOWN -> counters.setUnknown(counters.getUnknown() + messages);
      }
    }
  }

  private final @Nullable SentSequences sequences;
  private final Map<Malformation, Counters.Builder> byKind = new EnumMap<>(Malformation.class);
  private final Map<Integer, Counters.Builder> goodInRequests = new HashMap<>();

  MalformedCounts(@Nullable SentSequences sequences) {
    this.sequences = sequences;
  }

  static boolean concerns(Batch batch) {
    return (batch.malformedKinds() | batch.requestKinds()) != 0;
  }

  /**
   * Counts the messages in {@code [from, until)}.
   *
   * @param refused how many of them failed whatever the outcome, where the target did not say
   *     which. They are taken to be the malformed ones first.
   */
  void settle(int sender, Batch batch, int from, int until, Outcome outcome, int refused) {
    int good = until - from;
    int refusalsLeft = refused;
    for (int message = from; message < until; message++) {
      Malformation kind = Malformation.ofCode(batch.priority(message));
      if (kind != null) {
        good--;
        Outcome own = refusalsLeft > 0 ? Outcome.FAILED : outcome;
        refusalsLeft = Math.max(0, refusalsLeft - 1);
        own.addTo(byKind.computeIfAbsent(kind, first -> Counters.newBuilder()), 1);
        if (sequences != null) {
          sequences.malformed(sender, batch.firstSequence() + message, kind);
        }
      }
    }
    int kinds = batch.requestKinds();
    if (kinds != 0) {
      Counters.Builder counters =
          goodInRequests.computeIfAbsent(kinds, first -> Counters.newBuilder());
      outcome.addTo(counters, good - refusalsLeft);
      Outcome.FAILED.addTo(counters, refusalsLeft);
      if (sequences != null && outcome == Outcome.SENT) {
        long first = batch.firstSequence();
        sequences.mixedRequest(sender, first + from, first + until, kinds);
      }
    }
  }

  void addTo(ProgressBuilder progress, int stream) {
    if (!byKind.isEmpty() || !goodInRequests.isEmpty()) {
      MalformedCounters.Builder all = MalformedCounters.newBuilder().setStream(stream);
      byKind.forEach((kind, counters) -> all.putKinds(kind.label(), counters.build()));
      goodInRequests.forEach((kinds, counters) -> all.putGoodInRequests(kinds, counters.build()));
      progress.addMalformed(all.build());
    }
  }
}
