package io.loadctl.cli.probe;

import io.loadctl.observer.metrics.ProbeMetrics;
import io.loadctl.runtime.process.DaemonThreads;
import java.time.Duration;
import java.time.Instant;
import java.util.Random;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.random.RandomGenerator;

/** Takes one probe in each interval, each on its own thread, so that none waits for another. */
final class ProbeSeries {
  /** Each has a thread, and a connection to the store. */
  private static final int MOST_AT_ONCE = 100;

  private final Probe probe;
  private final ProbeMetrics metrics;
  private final Consumer<Sample> samples;
  private final Semaphore room = new Semaphore(MOST_AT_ONCE);
  private final AtomicLong attempts = new AtomicLong();

  ProbeSeries(Probe probe, ProbeMetrics metrics, Consumer<Sample> samples) {
    this.probe = probe;
    this.metrics = metrics;
    this.samples = samples;
  }

  /** Goes on until the thread is interrupted. */
  void run(Duration interval) throws InterruptedException {
    RandomGenerator random = new Random();
    ExecutorService threads = Executors.newCachedThreadPool(DaemonThreads.factory("probe-search"));
    long startNanos = System.nanoTime();
    try {
      while (true) {
        room.acquire();
        long attempt = attempts.incrementAndGet();
        metrics.attempted();
        threads.execute(DaemonThreads.guarded(() -> take(attempt)));
        long elapsed = System.nanoTime() - startNanos;
        TimeUnit.NANOSECONDS.sleep(nextNanos(elapsed, interval.toNanos(), random) - elapsed);
      }
    } finally {
      threads.shutdownNow();
    }
  }

  /**
   * A random instant of the next interval. With a fixed one, a probe every 30 s would always meet a
   * pipeline that flushes every 30 s at the same point, and measure only that point's latency.
   */
  static long nextNanos(long elapsedNanos, long intervalNanos, RandomGenerator random) {
    return (elapsedNanos / intervalNanos + 1) * intervalNanos + random.nextLong(intervalNanos);
  }

  private void take(long attempt) {
    try {
      Sample sample = probe.take(() -> attempts.get() - attempt);
      for (int i = 0; i < sample.searchErrors(); i++) {
        metrics.searchFailed();
      }
      switch (sample.result()) {
        case FOUND -> metrics.found(sample.elapsed(), Instant.now());
        case MISSING -> metrics.missing();
        case SEND_FAILED -> metrics.sendFailed();
        case SEARCH_FAILED -> {}
      }
      samples.accept(sample);
    } catch (InterruptedException stopped) {
      Thread.currentThread().interrupt();
    } finally {
      room.release();
    }
  }
}
