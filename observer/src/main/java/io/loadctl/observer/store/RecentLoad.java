package io.loadctl.observer.store;

import io.loadctl.observer.Tally.SenderPriority;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import io.loadctl.traffic.stamp.SenderNumbers;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.HashMap;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;

/**
 * Reads a run's load from a store while the run lasts, at a cost that does not grow with the run.
 *
 * <p>Each read covers the times at which messages that are not overdue yet were due. It also goes
 * over one more piece of the last hour, for those that came late. A store whose hits have no time
 * can only be read whole.
 *
 * <p>A hit is read many times, and an exact repeat cannot be told from its original. So copies are
 * counted for each slice of the store's time, and the most that one read has found there holds.
 */
final class RecentLoad {
  private static final long SLICE_NANOS = Duration.ofSeconds(10).toNanos();
  private static final long LATE_NANOS = Duration.ofHours(1).toNanos();
  private static final long SHORTEST_PAUSE_NANOS = Duration.ofSeconds(1).toNanos();
  private static final long LONGEST_PAUSE_NANOS = Duration.ofSeconds(15).toNanos();
  private static final int READS_PER_OVERDUE = 5;

  /** A piece of the last hour is this many pauses long, so a round takes about six minutes. */
  private static final int PAUSES_PER_PIECE = 10;

  /** A sender that is this far behind the others has ended, and is no longer waited for. */
  private static final long BEHIND_NANOS = Duration.ofMinutes(5).toNanos();

  /** Stands for the slice of a hit without a time. */
  private static final long NO_TIME = Long.MAX_VALUE;

  private final LoadScan load;
  private final long overdueNanos;
  private final long pauseNanos;
  private final NavigableMap<Long, Map<SenderPriority, Long>> slices = new TreeMap<>();
  private final Map<SenderPriority, Long> copies = new HashMap<>();
  private final Map<Long, Long> newestDueBySender = new HashMap<>();

  /** The slices before this are forgotten, and must not be counted again. */
  private long keptFromNanos = Long.MIN_VALUE;

  private long pieceFromNanos = Long.MIN_VALUE;
  private long readNanos;
  private long nextNanos;

  RecentLoad(LoadScan load, long overdueNanos, long nowNanos) {
    this.load = load;
    this.overdueNanos = overdueNanos;
    this.pauseNanos =
        Math.max(
            SHORTEST_PAUSE_NANOS, Math.min(overdueNanos / READS_PER_OVERDUE, LONGEST_PAUSE_NANOS));
    // An observer that takes over makes up for the time in which there was none.
    this.readNanos = nowNanos - LATE_NANOS;
  }

  boolean isDue(long nowNanos) {
    return nowNanos >= nextNanos;
  }

  /** Has the next read wait for at least as long as the last one took. */
  void ended(long nowNanos) {
    nextNanos = Math.max(readNanos + pauseNanos, nowNanos + (nowNanos - readNanos));
  }

  /** Returns how many copies of the load's messages have been found, in all reads. */
  Map<SenderPriority, Long> read(
      Store store, RecentWindow times, Instant since, long nowNanos, Duration patience)
      throws SearchException, InterruptedException {
    if (times.isKnown()) {
      long startNanos = ChronoUnit.NANOS.between(Instant.EPOCH, since);
      long from = sliceOf(times.earliestNanos(Math.max(startNanos, oldestAwaitedDue())));
      long oldest = sliceOf(times.earliestNanos(Math.max(startNanos, nowNanos - LATE_NANOS)));
      forgetBefore(Math.min(from, oldest));
      from = Math.max(from, keptFromNanos);
      long until = sliceOf(times.untilNanos(nowNanos)) + SLICE_NANOS;
      readBetween(store, from, until, nowNanos, patience);
      long pieceFrom =
          pieceFromNanos < from ? Math.max(pieceFromNanos, keptFromNanos) : keptFromNanos;
      pieceFromNanos = Math.min(from, sliceOf(pieceFrom + PAUSES_PER_PIECE * pauseNanos));
      readBetween(store, pieceFrom, pieceFromNanos, nowNanos, patience);
      pieceFromNanos = pieceFromNanos == from ? Long.MIN_VALUE : pieceFromNanos;
    } else {
      read((word, hits) -> store.scan(word, since, patience, hits), nowNanos);
    }
    readNanos = nowNanos;
    return copies;
  }

  /** A backlog comes out long after it was due, so each sender is followed from its newest. */
  private long oldestAwaitedDue() {
    long newest = newestDueBySender.values().stream().reduce(readNanos - LATE_NANOS, Math::max);
    newestDueBySender.values().removeIf(due -> due < newest - BEHIND_NANOS);
    return newestDueBySender.values().stream().reduce(readNanos - overdueNanos, Math::min);
  }

  private void forgetBefore(long nanos) {
    keptFromNanos = Math.max(keptFromNanos, nanos);
    slices.headMap(keptFromNanos).clear();
  }

  private void readBetween(Store store, long from, long until, long nowNanos, Duration patience)
      throws SearchException, InterruptedException {
    if (from < until) {
      read((word, hits) -> store.scanBetween(word, from, until, patience, hits), nowNanos);
    }
  }

  private void read(LoadScan.Search search, long nowNanos)
      throws SearchException, InterruptedException {
    Map<Long, Map<SenderPriority, Long>> found = new HashMap<>();
    load.scan(
        search,
        (hit, stamp) -> {
          long slice = hit.nanos().isPresent() ? sliceOf(hit.nanos().getAsLong()) : NO_TIME;
          found
              .computeIfAbsent(slice, unused -> new HashMap<>())
              .merge(LoadScan.classOf(stamp), 1L, Long::sum);
          newestDueBySender.merge(
              SenderNumbers.key(stamp.holder(), stamp.sender()),
              stamp.dueMicros(nowNanos / 1_000) * 1_000,
              Math::max);
        });
    found.forEach(this::raise);
  }

  private void raise(long slice, Map<SenderPriority, Long> found) {
    Map<SenderPriority, Long> most = slices.computeIfAbsent(slice, unused -> new HashMap<>());
    found.forEach(
        (key, count) -> {
          copies.merge(key, Math.max(0, count - most.getOrDefault(key, 0L)), Long::sum);
          most.merge(key, count, Math::max);
        });
  }

  private static long sliceOf(long nanos) {
    return nanos - Math.floorMod(nanos, SLICE_NANOS);
  }
}
