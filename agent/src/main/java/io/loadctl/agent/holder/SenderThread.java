package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.BatchPool;
import io.loadctl.runtime.process.DaemonThreads;
import io.netty.channel.EventLoop;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Future;
import java.util.concurrent.TimeUnit;
import java.util.function.LongSupplier;
import org.jspecify.annotations.Nullable;

/**
 * One sender thread. It steps the send loops that are due, of whatever holders and agents, and
 * sleeps until the next one is. Only that thread may call it. Times are on the monotonic clock.
 */
final class SenderThread {
  /**
   * The least time between two rounds. It does not divide 10 ms, so a receiver's windows of that
   * length get 12 or 13 rounds, and never 9 or 11 where they expect 10.
   */
  static final long TICK_NANOS = 800_000;

  /** A write costs about 5 µs, so at this much for each send loop they take a sixth of a core. */
  private static final long GATHER_NANOS_PER_LOOP = 32_000;

  /** Less than what a bucket takes for jitter. */
  private static final long MAX_GATHER_NANOS = 16_000_000;

  private final EventLoop loop;
  private final BatchPool batches;
  private final LongSupplier monotonicNanos;
  private final List<SendLoop> sendLoops = new ArrayList<>();
  private final Runnable round = DaemonThreads.guarded(this::round, this::failAll);
  private @Nullable Future<?> timer;
  private long timerAt = AssignmentSnapshot.NEVER;
  private boolean stepping;
  private boolean woken;

  SenderThread(EventLoop loop, BatchPool batches, LongSupplier monotonicNanos) {
    this.batches = batches;
    this.monotonicNanos = monotonicNanos;
    this.loop = loop;
  }

  EventLoop loop() {
    return loop;
  }

  BatchPool batches() {
    return batches;
  }

  void add(SendLoop sendLoop) {
    sendLoops.add(sendLoop);
  }

  /**
   * For how long a slow send loop should gather messages into one write. A thread with hundreds of
   * them would otherwise spend all its time on writes of one message each.
   */
  long gatherNanos() {
    long nanos = Math.min(MAX_GATHER_NANOS, sendLoops.size() * GATHER_NANOS_PER_LOOP);
    return nanos > TICK_NANOS ? nanos : 0;
  }

  /** A send loop has work that should not wait for the next tick. */
  void wake() {
    woken = true;
    if (!stepping) {
      sleepUntil(monotonicNanos.getAsLong());
    }
  }

  private void round() {
    long tickAt = timerAt;
    timerAt = AssignmentSnapshot.NEVER;
    stepping = true;
    woken = false;
    long now = monotonicNanos.getAsLong();
    long slice = TICK_NANOS / Math.max(1, sendLoops.size());
    long earliest = AssignmentSnapshot.NEVER;
    for (int i = sendLoops.size() - 1; i >= 0; i--) {
      SendLoop sendLoop = sendLoops.get(i);
      if (sendLoop.wakeAtMonotonic() <= now) {
        sendLoop.step(slice);
      }
      if (sendLoop.isDone()) {
        sendLoops.remove(i);
      } else {
        earliest = Math.min(earliest, sendLoop.wakeAtMonotonic());
      }
    }
    stepping = false;
    if (sendLoops.isEmpty()) {
      batches.clear();
    } else {
      // From the planned tick, not the actual one, or the delays of waking would add up.
      long nextTick = Math.max(tickAt, now - TICK_NANOS / 2) + TICK_NANOS;
      sleepUntil(woken ? monotonicNanos.getAsLong() : Math.max(earliest, nextTick));
    }
  }

  /** A step catches its own failures, so this one belongs to no loop in particular. */
  private void failAll(Throwable thrown) {
    stepping = false;
    timerAt = AssignmentSnapshot.NEVER;
    List<SendLoop> failed = List.copyOf(sendLoops);
    sendLoops.clear();
    failed.forEach(sendLoop -> sendLoop.crash(thrown));
  }

  /** Always by the timer: a task that submits itself would keep the loop from its sockets. */
  private void sleepUntil(long at) {
    if (at < timerAt) {
      if (timer != null && timerAt != AssignmentSnapshot.NEVER) {
        timer.cancel(false);
      }
      timerAt = at;
      timer = loop.schedule(round, at - monotonicNanos.getAsLong(), TimeUnit.NANOSECONDS);
    }
  }
}
