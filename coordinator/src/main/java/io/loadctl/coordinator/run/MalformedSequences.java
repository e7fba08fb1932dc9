package io.loadctl.coordinator.run;

import io.loadctl.traffic.delivery.Sequences;
import java.util.HashMap;
import java.util.Map;
import java.util.stream.Stream;

/**
 * Where one sender's malformed messages were, and which of its messages shared a request with one.
 * Sets of kinds are numbers with a bit for each. For the leader's thread.
 */
public final class MalformedSequences {
  final Map<Integer, Sequences> malformed = new HashMap<>();
  final Map<Integer, Sequences> mixedRequests = new HashMap<>();

  MalformedSequences() {}

  void addMalformed(long sequence, int kind) {
    malformed.computeIfAbsent(kind, first -> new Sequences()).add(sequence, sequence + 1);
  }

  void addMixedRequest(long from, long until, int kinds) {
    mixedRequests.computeIfAbsent(kinds, first -> new Sequences()).add(from, until);
  }

  /** Shrinks the sets, and returns about how many bytes they take. */
  long compact() {
    return Stream.concat(malformed.values().stream(), mixedRequests.values().stream())
        .mapToLong(Sequences::compact)
        .sum();
  }

  /** The kind of this message as a set of one, or 0 for a good message. */
  public int kindAt(long sequence) {
    for (Map.Entry<Integer, Sequences> kind : malformed.entrySet()) {
      if (kind.getValue().contains(sequence)) {
        return kind.getKey();
      }
    }
    return 0;
  }

  /** Adds how many of {@code [from, until)} were sent in a request with each set of kinds. */
  public void countInRequests(long from, long until, Map<Integer, Long> byKinds) {
    mixedRequests.forEach((kinds, set) -> byKinds.merge(kinds, set.count(from, until), Long::sum));
  }
}
