package io.loadctl.observer.watch;

import io.loadctl.proto.v1.Series;
import io.loadctl.traffic.series.Merge;
import io.loadctl.traffic.watch.WatchTarget;
import java.io.IOException;
import java.util.Optional;

/**
 * Turns readings of usage into the series {@code cpu} and {@code memory}. Each second gets one
 * sample of {@code cpu}, the CPU seconds used in it, so the samples add up to all that was used.
 */
final class UsageSampler implements Sampler {
  private static final long SECOND = 1_000_000_000;

  private final UsageSource source;
  private final Series cpu;
  private final Series memory;
  private long lastNanos = -1;

  /** The second that is being added up, or -1. */
  private long second = -1;

  private double cpuSeconds;

  UsageSampler(String entry, UsageSource source) {
    this.source = source;
    cpu = series(entry, WatchTarget.CPU, "cores", Merge.MEAN);
    memory = series(entry, WatchTarget.MEMORY, "bytes", Merge.MAX);
  }

  static Series series(String entry, String name, String unit, Merge merge) {
    return Series.newBuilder()
        .setName(name)
        .setUnit(unit)
        .setMerge(merge.word())
        .putLabels(WatchTarget.LABEL, entry)
        .build();
  }

  @Override
  public long periodMillis() {
    return 500;
  }

  @Override
  public void sample(long elapsedNanos, Output output) {
    Optional<UsageSource.Usage> usage;
    try {
      usage = source.read();
    } catch (IOException e) {
      // Memory has a gap here. The next reading has the CPU time, and spreads it over this time
      // too.
      return;
    }
    long from = lastNanos;
    lastNanos = elapsedNanos;
    if (usage.isEmpty()) {
      return;
    }
    output.add(memory, elapsedNanos / SECOND, (double) usage.get().memoryBytes());
    // What was used between two readings is spread evenly over that time.
    for (long at = from; from >= 0 && at < elapsedNanos; at = (at / SECOND + 1) * SECOND) {
      if (at / SECOND != second) {
        flush(output);
        second = at / SECOND;
      }
      long part = Math.min(elapsedNanos, (second + 1) * SECOND) - at;
      cpuSeconds += usage.get().cpuSeconds() * (double) part / (double) (elapsedNanos - from);
    }
  }

  @Override
  public void finish(long elapsedNanos, Output output) {
    sample(elapsedNanos, output);
    flush(output);
  }

  private void flush(Output output) {
    if (second >= 0) {
      output.add(cpu, second, cpuSeconds);
    }
    second = -1;
    cpuSeconds = 0;
  }
}
