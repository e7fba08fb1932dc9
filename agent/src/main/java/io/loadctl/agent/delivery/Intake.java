package io.loadctl.agent.delivery;

import io.loadctl.traffic.stamp.StampScanner;
import org.jspecify.annotations.Nullable;

/**
 * Checks the messages of one thread and passes their stamps to the tallies. Calls go {@link
 * #begin}, any number of {@link #accept}, {@link #end}.
 */
public final class Intake implements Messages {
  private final Tallies tallies;
  private final boolean timed;
  private final StampScanner stamp = new StampScanner();
  private final StampBatch batch = new StampBatch();
  private long nowNanos;
  private long runKey = -1;
  private @Nullable Tally tally;
  private long stamped;
  private long foreign;

  Intake(Tallies tallies, boolean timed) {
    this.tallies = tallies;
    this.timed = timed;
  }

  /** The messages that follow have just arrived. */
  public void begin() {
    nowNanos = tallies.nowNanos();
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    if (!stamp.scan(bytes, from, to)) {
      foreign++;
      return;
    }
    stamped++;
    if (stamp.runKey() != runKey) {
      flush();
      runKey = stamp.runKey();
      tally = tallies.find(runKey);
    }
    if (tally == null) {
      return;
    }
    if (stamp.marker()) {
      tally.seeMarker();
      return;
    }
    int i = batch.count++;
    batch.senders[i] = (long) stamp.holder() << 32 | stamp.sender();
    batch.sequences[i] = stamp.sequence();
    // Rounded up, so that what was due at the start of a second counts in that second.
    batch.dueNanos[i] = stamp.dueMicros(nowNanos / 1_000) * 1_000 + 999;
    batch.intact[i] = stamp.intact(bytes, from);
    batch.priorities[i] = -1;
    batch.flags[i] = batch.intact[i] ? 0 : StampBatch.CORRUPT;
    if (batch.count == StampBatch.CAPACITY) {
      flush();
    }
  }

  /** For one file or connection whose lines belong together. */
  public LineStream lines() {
    return new LineStream(this);
  }

  /** Counts what was accepted, and the bytes that it came in. */
  public void end(long bytes) {
    flush();
    tallies.count(stamped, foreign, bytes);
    stamped = 0;
    foreign = 0;
    runKey = -1;
  }

  private void flush() {
    if (tally != null && batch.count > 0) {
      tally.record(batch, nowNanos, timed);
    }
    batch.count = 0;
  }
}
