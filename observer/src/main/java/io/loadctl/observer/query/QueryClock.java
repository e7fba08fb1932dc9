package io.loadctl.observer.query;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.loadctl.proto.v1.ObserveOrder;
import java.util.concurrent.CountDownLatch;
import java.util.function.LongSupplier;

/** The time of one run's load, for its queries. Any thread may call it. */
final class QueryClock {
  private final LongSupplier fleetNanos;
  private final CountDownLatch started = new CountDownLatch(1);
  private final CountDownLatch ended = new CountDownLatch(1);
  private volatile long startNanos;

  /** The start on {@link System#nanoTime}, so that a corrected clock offset moves no latency. */
  private volatile long zeroNanos;

  private volatile long endNanos = Long.MAX_VALUE;

  QueryClock(LongSupplier fleetNanos) {
    this.fleetNanos = fleetNanos;
  }

  /** Learns when the load starts, and that it has ended. For one thread. */
  void follow(ObserveOrder order) {
    if (started.getCount() > 0 && order.hasStartNanos()) {
      startNanos = order.getStartNanos();
      zeroNanos = System.nanoTime() + startNanos - fleetNanos.getAsLong();
      started.countDown();
    }
    if (ended.getCount() > 0 && (order.hasSent() || order.getClosing())) {
      endNanos = order.hasStartNanos() ? elapsedNanos() : 0;
      ended.countDown();
      started.countDown();
    }
  }

  /** Also returns if the run ends without a start. */
  void awaitStart() throws InterruptedException {
    started.await();
  }

  /** Since 1970. */
  long startNanos() {
    return startNanos;
  }

  long elapsedNanos() {
    return System.nanoTime() - zeroNanos;
  }

  /** Waits for this time since the start. Returns false if the load ends before it. */
  boolean awaitDue(long dueNanos) throws InterruptedException {
    return !ended.await(dueNanos - elapsedNanos(), NANOSECONDS) || dueNanos < endNanos;
  }
}
