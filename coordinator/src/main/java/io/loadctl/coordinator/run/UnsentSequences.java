package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.SelectedSequences;
import io.loadctl.proto.v1.SenderDelta;
import io.loadctl.traffic.delivery.Sequences;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * The exceptions to "every settled sequence was sent" of one holder, gathered from its deltas. It
 * only grows, and is never part of a run's record. For the leader's thread.
 */
final class UnsentSequences {
  private static final int SENDER_OVERHEAD_BYTES = 512;
  private static final int PARTLY_REFUSED_BYTES = 104;
  private static final OfSender NONE = new OfSender();

  private final Map<Integer, OfSender> senders = new HashMap<>();
  private long bytes;
  private String problem = "";

  /** One sender's. */
  static final class OfSender {
    /** Failed, unknown, malformed, or in a request that was partly refused. */
    final Sequences notSurelySent = new Sequences();

    final Sequences disconnects = new Sequences();
    final MalformedSequences malformed = new MalformedSequences();

    /** By their first sequence. */
    final NavigableMap<Long, SentStamps.PartlyRefused> partlyRefused = new TreeMap<>();

    /** By the selector of a place. Agents keep these within a limit of their own. */
    final Map<String, SelectedList> selected = new HashMap<>();

    private long bytes;

    /** Joins it with its neighbours, as one request's refusals may be told in several parts. */
    private void addPartlyRefused(long from, long until, long refused) {
      SentStamps.PartlyRefused joined = new SentStamps.PartlyRefused(from, until, refused);
      Map.Entry<Long, SentStamps.PartlyRefused> before = partlyRefused.lowerEntry(from);
      if (before != null && before.getValue().until() == from) {
        joined = before.getValue().followedBy(joined);
      }
      SentStamps.PartlyRefused after = partlyRefused.remove(until);
      partlyRefused.put(joined.from(), after == null ? joined : joined.followedBy(after));
    }
  }

  OfSender ofSender(int sender) {
    return senders.getOrDefault(sender, NONE);
  }

  void add(LedgerDelta delta) {
    if (problem.isEmpty()) {
      delta.getSendersList().forEach(this::add);
    }
  }

  private void add(SenderDelta delta) {
    OfSender own = senders.computeIfAbsent(delta.getSender(), unused -> new OfSender());
    addRanges(sequences(delta.getFailedList()), own.notSurelySent);
    addRanges(sequences(delta.getUnknownList()), own.notSurelySent);
    long[] requests = sequences(delta.getPartlyRefusedList());
    addRanges(requests, own.notSurelySent);
    for (int i = 0; i < delta.getRefusalsCount(); i++) {
      own.addPartlyRefused(requests[2 * i], requests[2 * i + 1], delta.getRefusals(i));
    }
    for (long sequence : sequences(delta.getDisconnectsList())) {
      own.disconnects.add(sequence, sequence + 1);
    }
    addMalformed(delta, own);
    for (SelectedSequences piece : delta.getSelectedList()) {
      own.selected.computeIfAbsent(piece.getSelector(), first -> new SelectedList()).add(piece);
    }
    bytes -= own.bytes;
    own.bytes =
        SENDER_OVERHEAD_BYTES
            + own.notSurelySent.compact()
            + own.disconnects.compact()
            + own.malformed.compact()
            + (long) PARTLY_REFUSED_BYTES * own.partlyRefused.size();
    bytes += own.bytes;
  }

  private static void addMalformed(SenderDelta delta, OfSender own) {
    long[] malformed = sequences(delta.getMalformedList());
    for (int i = 0; i < malformed.length; i++) {
      own.notSurelySent.add(malformed[i], malformed[i] + 1);
      own.malformed.addMalformed(malformed[i], delta.getMalformedKinds(i));
    }
    long[] requests = sequences(delta.getMixedRequestsList());
    for (int i = 0; i < delta.getMixedRequestKindsCount(); i++) {
      own.malformed.addMixedRequest(
          requests[2 * i], requests[2 * i + 1], delta.getMixedRequestKinds(i));
    }
  }

  /** About how much memory it takes. */
  long bytes() {
    return bytes;
  }

  /** Forgets all, as a part is missing or there is no room for it. */
  void giveUp(String why) {
    problem = why;
    senders.clear();
    bytes = 0;
  }

  /** Why it was given up; empty while it is exact. */
  String problem() {
    return problem;
  }

  private static long[] sequences(List<Long> distances) {
    long[] sequences = new long[distances.size()];
    long sequence = 0;
    for (int i = 0; i < sequences.length; i++) {
      sequence += distances.get(i);
      sequences[i] = sequence;
    }
    return sequences;
  }

  private static void addRanges(long[] pairs, Sequences set) {
    for (int i = 0; i + 1 < pairs.length; i += 2) {
      set.add(pairs[i], pairs[i + 1]);
    }
  }
}
