package io.loadctl.observer.watch;

import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.series.Merge;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.IOException;
import java.util.LongSummaryStatistics;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Samples the size of a folder as the series {@code disk}, and sums up how far it has grown. */
final class DiskSampler implements Sampler {
  private static final long SECOND = 1_000_000_000;

  /** The size has settled once it changes at less than this share of its mean speed in the run. */
  private static final double SETTLED_SPEED = 0.01;

  /** Reading a big folder is work for the target's host, so it takes at most 1/5 of the time. */
  private static final int PAUSE_FACTOR = 5;

  private final String entry;
  private final Size size;
  private final Consumer<Watched> summary;
  private final LongSupplier nanoClock;
  private final Series series;
  private final long bytesBefore;

  /** The sizes by elapsed time, back to the newest one that is older than the quiet time. */
  private final NavigableMap<Long, Long> recent = new TreeMap<>();

  private long nextNanos;

  interface Size {
    long bytes() throws IOException;
  }

  /** Reads the size before the run. */
  DiskSampler(String entry, Size size, Consumer<Watched> summary, LongSupplier nanoClock)
      throws IOException {
    this.entry = entry;
    this.size = size;
    this.summary = summary;
    this.nanoClock = nanoClock;
    series = UsageSampler.series(entry, WatchTarget.DISK, "bytes", Merge.MAX);
    bytesBefore = size.bytes();
  }

  @Override
  public long periodMillis() {
    return 1000;
  }

  @Override
  public void sample(long elapsedNanos, Output output) {
    if (elapsedNanos >= nextNanos) {
      read(elapsedNanos, output);
    }
  }

  @Override
  public void finish(long elapsedNanos, Output output) {
    read(elapsedNanos, output);
  }

  private void read(long elapsedNanos, Output output) {
    long began = nanoClock.getAsLong();
    Watched.Builder row = Watched.newBuilder().setWhat(entry);
    try {
      long bytes = size.bytes();
      output.add(series, elapsedNanos / SECOND, (double) bytes);
      recent.put(elapsedNanos, bytes);
      long growth = bytes - bytesBefore;
      row.setDiskGrowthBytes(growth).setDiskSettled(hasSettled(elapsedNanos, growth));
    } catch (IOException e) {
      // The series has a gap, and an older size must not pass for the last one.
    }
    summary.accept(row.build());
    nextNanos = elapsedNanos + PAUSE_FACTOR * (nanoClock.getAsLong() - began);
  }

  private boolean hasSettled(long elapsedNanos, long growth) {
    Long since = recent.floorKey(elapsedNanos - WatchTarget.Disk.QUIET_TIME.toNanos());
    if (since == null) {
      return false;
    }
    recent.headMap(since).clear();
    LongSummaryStatistics sizes = recent.values().stream().mapToLong(n -> n).summaryStatistics();
    double speed = (double) (sizes.getMax() - sizes.getMin()) / (double) (elapsedNanos - since);
    return speed <= SETTLED_SPEED * Math.abs((double) growth) / (double) elapsedNanos;
  }
}
