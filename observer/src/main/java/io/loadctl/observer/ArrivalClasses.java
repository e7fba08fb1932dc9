package io.loadctl.observer;

import io.loadctl.proto.v1.ArrivalCounts;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.syslog.Priority;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import org.jspecify.annotations.Nullable;

/** A run's arrivals, counted by their stream and priority. */
final class ArrivalClasses {
  private static final int UNKNOWN = -1;

  /** By stream, and then by PRI value plus one. */
  private final Map<Integer, @Nullable Counts[]> byStream = new TreeMap<>();

  private List<Integer> streamSenders = List.of();
  private Expectation expectation = Expectation.ALL;
  private int lastSender = -1;
  private int lastStreamIndex;
  private @Nullable Counts[] lastStream = new Counts[0];

  /** What arrived of one stream with one priority. */
  static final class Counts {
    long distinct;
    long duplicates;
    long reordered;
    long corrupt;
    long notJudged;
    long forbidden;
    long unmatched;
    long unwanted;

    /** Whether the place is to get these. */
    boolean wanted;

    void addUnwanted(byte flags) {
      unwanted++;
      addFlags(flags, true);
    }

    /** A secret has leaked even if only a second copy shows it. */
    void addFlags(byte flags, boolean duplicate) {
      forbidden += (flags & StampBatch.FORBIDDEN) == 0 ? 0 : 1;
      if (!duplicate) {
        corrupt += (flags & StampBatch.CORRUPT) == 0 ? 0 : 1;
        notJudged += (flags & StampBatch.NOT_JUDGED) == 0 ? 0 : 1;
        unmatched += (flags & StampBatch.UNMATCHED) == 0 ? 0 : 1;
      }
    }
  }

  /** Takes how many senders each stream has, and what the place is to get. */
  void layOut(ObserveOrder order) {
    streamSenders = order.getStreamSendersList();
    expectation = Expectation.parse(order.getExpect(), order.getStreamNamesList());
    lastSender = -1;
  }

  /** The priority is -1 where the stamp carries none. */
  Counts of(int sender, int priority) {
    if (sender != lastSender) {
      lastSender = sender;
      lastStreamIndex = streamOf(sender);
      lastStream =
          byStream.computeIfAbsent(lastStreamIndex, first -> new Counts[Priority.COUNT + 1]);
    }
    int slot = priority < Priority.COUNT ? priority + 1 : 0;
    Counts counts = lastStream[slot];
    if (counts == null) {
      counts = new Counts();
      counts.wanted = lastStreamIndex == UNKNOWN || expectation.has(lastStreamIndex, slot - 1);
      lastStream[slot] = counts;
    }
    return counts;
  }

  private int streamOf(int sender) {
    long senders = 0;
    for (int stream = 0; stream < streamSenders.size(); stream++) {
      senders += streamSenders.get(stream);
      if (sender < senders) {
        return stream;
      }
    }
    return UNKNOWN;
  }

  long sum(ToLongFunction<Counts> figure) {
    long sum = 0;
    for (@Nullable Counts[] stream : byStream.values()) {
      for (Counts counts : stream) {
        sum += counts == null ? 0 : figure.applyAsLong(counts);
      }
    }
    return sum;
  }

  void addTo(SightingTotals.Builder totals) {
    byStream.forEach(
        (stream, priorities) -> {
          for (int slot = 0; slot < priorities.length; slot++) {
            Counts counts = priorities[slot];
            if (counts != null) {
              totals.addClasses(describe(stream, slot - 1, counts));
            }
          }
        });
  }

  private static ArrivalCounts.Builder describe(int stream, int priority, Counts counts) {
    ArrivalCounts.Builder row =
        ArrivalCounts.newBuilder()
            .setDistinct(counts.distinct)
            .setDuplicates(counts.duplicates)
            .setReordered(counts.reordered)
            .setCorrupt(counts.corrupt)
            .setForbidden(counts.forbidden)
            .setUnmatched(counts.unmatched)
            .setUnwanted(counts.unwanted);
    if (stream != UNKNOWN) {
      row.setStream(stream);
    }
    return priority == UNKNOWN ? row : row.setPriority(priority);
  }
}
