package io.loadctl.observer.watch;

import java.util.Map;

/**
 * The CPU time of one process, without its children, from two accounts of the kernel.
 *
 * <p>The process's own count is complete, but its user and system parts are each cut to ticks of 10
 * ms. A light collector uses only a few ticks in a run. The scheduler counts nanoseconds for each
 * thread, but forgets a thread that has ended. So the threads' times are added up, and the sum is
 * kept within two ticks of the process's count.
 *
 * @param threads the nanoseconds of each thread, by its id; empty if the kernel does not count them
 */
record ProcessCpuTime(long nanos, Map<String, Long> threads) {
  /** USER_HZ is 100 on every architecture that Java runs on. */
  static final long TICK_NANOS = 10_000_000;

  /** The most by which a count in ticks falls short. */
  static final long TICK_ERROR_NANOS = 2 * TICK_NANOS;

  static ProcessCpuTime first(long ticks, Map<String, Long> threads) {
    return new ProcessCpuTime(ticks * TICK_NANOS, threads).atLeast(sum(threads, Map.of()));
  }

  ProcessCpuTime next(long ticks, Map<String, Long> threadsNow) {
    long counted = ticks * TICK_NANOS;
    long error = threadsNow.isEmpty() ? 0 : TICK_ERROR_NANOS;
    long added = Math.min(nanos + sum(threadsNow, threads), counted + error);
    return new ProcessCpuTime(added, threadsNow).atLeast(counted - error).atLeast(nanos);
  }

  private ProcessCpuTime atLeast(long least) {
    return new ProcessCpuTime(Math.max(nanos, least), threads);
  }

  private static long sum(Map<String, Long> now, Map<String, Long> before) {
    return now.entrySet().stream()
        .mapToLong(each -> Math.max(0, each.getValue() - before.getOrDefault(each.getKey(), 0L)))
        .sum();
  }
}
