package io.loadctl.observer;

import io.loadctl.proto.v1.ArrivalCounts;
import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SequencePage;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.malformed.Malformation;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.Map;
import java.util.function.Consumer;

/**
 * The arrivals of one run's malformed messages, kept apart so that every other figure is that of
 * the good ones. Its {@link Tally} guards it.
 */
final class MalformedArrivals {
  private static final int CHECK_EVERY = 1 << 16;

  private record Key(Malformation kind, int holder, int sender) {}

  private final long capBytes;
  private final Map<Key, Sequences> seen = new HashMap<>();
  private final Map<Key, Sequences> unreported = new HashMap<>();
  private final Map<Malformation, ArrivalClasses.Counts> byKind = new EnumMap<>(Malformation.class);
  private long arrivals;
  private boolean overflowed;

  MalformedArrivals(long capBytes) {
    this.capBytes = capBytes;
  }

  /** The flags are those of {@link StampBatch}. */
  void record(Malformation kind, int holder, int sender, long sequence, byte flags) {
    boolean duplicate = !overflowed && !add(new Key(kind, holder, sender), sequence);
    ArrivalClasses.Counts counts =
        byKind.computeIfAbsent(kind, first -> new ArrivalClasses.Counts());
    counts.addFlags(flags, duplicate);
    counts.distinct += duplicate ? 0 : 1;
    if (++arrivals % CHECK_EVERY == 0
        && seen.values().stream().mapToLong(Sequences::compact).sum() > capBytes) {
      overflowed = true;
      seen.clear();
      unreported.clear();
    }
  }

  /** Returns false if it was seen before. */
  private boolean add(Key key, long sequence) {
    Sequences all = seen.computeIfAbsent(key, first -> new Sequences());
    if (all.contains(sequence)) {
      return false;
    }
    all.add(sequence, sequence + 1);
    unreported.computeIfAbsent(key, first -> new Sequences()).add(sequence, sequence + 1);
    return true;
  }

  long arrivals() {
    return arrivals;
  }

  /** How many of a sender's sequences below this one were seen here. */
  long seenBelow(int holder, int sender, long sequence) {
    long count = 0;
    for (Malformation kind : byKind.keySet()) {
      Sequences own = seen.get(new Key(kind, holder, sender));
      count += own == null ? 0 : own.count(0, sequence);
    }
    return count;
  }

  /** Gives what is new, or everything, and adds the counts to the totals. */
  void reportChanges(
      boolean everything, Consumer<SenderSightings> listener, SightingTotals.Builder totals) {
    for (Map.Entry<Key, Sequences> each : (everything ? seen : unreported).entrySet()) {
      Key key = each.getKey();
      for (SequencePage page : each.getValue().pages()) {
        listener.accept(
            SenderSightings.newBuilder()
                .setMalformed(key.kind.label())
                .setHolder(key.holder)
                .setSender(key.sender)
                .addPages(page)
                .build());
      }
    }
    unreported.clear();
    totals.setMalformedOverflowed(overflowed);
    byKind.forEach(
        (kind, counts) ->
            totals.putMalformed(
                kind.label(),
                ArrivalCounts.newBuilder()
                    .setDistinct(counts.distinct)
                    .setCorrupt(counts.corrupt)
                    .setForbidden(counts.forbidden)
                    .build()));
  }
}
