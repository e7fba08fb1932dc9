package io.loadctl.observer;

import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.stamp.Stamps;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Consumer;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/** All that one reader has seen, by run. Any thread may call it. */
public final class Tallies {
  private final LongSupplier fleetNanos;
  private final int unobservedRuns;
  private final Map<Long, Entry> byRun = new LinkedHashMap<>(16, 0.75f, true);
  private final LongAdder stamped = new LongAdder();
  private final LongAdder foreign = new LongAdder();
  private final LongAdder cut = new LongAdder();
  private final LongAdder bytes = new LongAdder();

  /**
   * Whether texts with several lines come here, so that lines without a stamp are worth keeping.
   */
  volatile boolean sawMultiline;

  private final class Entry {
    final Tally tally = new Tally();
    final long stampedBefore = stamped.sum();
    final long foreignBefore = foreign.sum();
    final long cutBefore = cut.sum();
    boolean observed;
  }

  /**
   * Makes an empty one.
   *
   * @param unobservedRuns for how many runs that nobody has asked about a tally is kept: their
   *     stamps may come before the order to look for them
   */
  public Tallies(LongSupplier fleetNanos, int unobservedRuns) {
    this.fleetNanos = fleetNanos;
    this.unobservedRuns = unobservedRuns;
  }

  /** Keeps a tally of one run alone, from now on. */
  public static Tallies ofRun(String runId, LongSupplier fleetNanos) {
    Tallies tallies = new Tallies(fleetNanos, 0);
    tallies.observe(runId, totals -> {});
    return tallies;
  }

  /** For one thread that sees messages as they arrive. */
  public Intake intake() {
    return new Intake(this, true);
  }

  /** For one thread that reads messages which arrived at some earlier time. */
  public Intake untimedIntake() {
    return new Intake(this, false);
  }

  /** Keeps a run's tally until the observation is closed. The reader's own amendments come last. */
  public synchronized PlaceObservation observe(
      String runId, Consumer<SightingTotals.Builder> reader) {
    long key = Stamps.runKey(runId);
    Entry entry = byRun.computeIfAbsent(key, absent -> new Entry());
    entry.observed = true;
    return new PlaceObservation() {
      @Override
      public Tally tally() {
        return entry.tally;
      }

      @Override
      public void amend(SightingTotals.Builder totals) {
        // Read before the run's own, which may only be ahead of it.
        long all = stamped.sum() - entry.stampedBefore;
        totals
            .setOtherRuns(Math.max(0, all - entry.tally.stamps()))
            .setForeign(foreign.sum() - entry.foreignBefore)
            .setCut(cut.sum() - entry.cutBefore);
        reader.accept(totals);
      }

      @Override
      public void close() {
        synchronized (Tallies.this) {
          entry.observed = false;
          evict();
        }
      }
    };
  }

  synchronized @Nullable Tally find(long runKey) {
    Entry entry = byRun.get(runKey);
    if (entry == null && unobservedRuns > 0) {
      entry = new Entry();
      byRun.put(runKey, entry);
      evict();
    }
    return entry == null ? null : entry.tally;
  }

  private void evict() {
    long excess = byRun.values().stream().filter(entry -> !entry.observed).count() - unobservedRuns;
    for (Iterator<Entry> oldest = byRun.values().iterator(); excess > 0; ) {
      if (!oldest.next().observed) {
        oldest.remove();
        excess--;
      }
    }
  }

  /** The runs that are remembered, by the word that their stamps begin with. */
  public synchronized Map<String, Tally> runs() {
    Map<String, Tally> runs = new LinkedHashMap<>();
    byRun.forEach((key, entry) -> runs.put(Stamps.loadWord(key), entry.tally));
    return runs;
  }

  public long nowNanos() {
    return fleetNanos.getAsLong();
  }

  void count(long withStamp, long without, long size) {
    stamped.add(withStamp);
    foreign.add(without);
    bytes.add(size);
  }

  /** Counts those of the messages without a stamp that look cut. */
  void countCut(long count) {
    cut.add(count);
  }

  public long messages() {
    return stamped.sum() + foreign.sum();
  }

  public long foreign() {
    return foreign.sum();
  }

  public long bytes() {
    return bytes.sum();
  }
}
