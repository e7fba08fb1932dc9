package io.loadctl.observer.sink;

import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.delivery.SinkFault;
import java.io.IOException;
import java.time.Duration;
import java.util.Objects;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The thread that makes a sink's sockets do what its {@link FaultSchedule} says. */
final class FaultDriver implements AutoCloseable {
  private static final Duration STEP = Duration.ofMillis(10);

  /** A socket's buffer is still full when a stall ends, and overflows a little longer. */
  private static final Duration RECOVERY = Duration.ofMillis(500);

  private final ScheduledExecutorService thread =
      Executors.newSingleThreadScheduledExecutor(DaemonThreads.factory("sink-faults"));
  private final Supplier<SinkFault.@Nullable Kind> wanted;
  private final SinkContext sink;
  private final Listeners listeners;
  private final OwnDrops drops;
  private final AtomicBoolean started = new AtomicBoolean();
  private long changedNanos;
  private boolean portsClosed;
  private volatile @Nullable String portFailure;

  FaultDriver(
      Supplier<SinkFault.@Nullable Kind> wanted,
      SinkContext sink,
      Listeners listeners,
      OwnDrops drops) {
    this.wanted = wanted;
    this.sink = sink;
    this.listeners = listeners;
    this.drops = drops;
  }

  /** Most sinks never see a fault, so the thread starts with the first run that has one. */
  @SuppressWarnings("FutureReturnValueIgnored") // The task is guarded.
  void start() {
    if (started.getAndSet(true)) {
      return;
    }
    Runnable step = DaemonThreads.guarded(this::step, sink.problems::failed);
    thread.scheduleWithFixedDelay(step, 0, STEP.toNanos(), TimeUnit.NANOSECONDS);
  }

  private void step() {
    SinkFault.Kind kind = wanted.get();
    if (!Objects.equals(kind, sink.fault.kind())) {
      drops.pause();
      if (kind == SinkFault.Outage.REFUSE) {
        portsClosed = true;
        listeners.closePorts();
      } else if (portsClosed) {
        reopenPorts();
      }
      sink.fault.set(kind);
      listeners.announceFaultChange();
      changedNanos = System.nanoTime();
    } else if (portsClosed && kind != SinkFault.Outage.REFUSE) {
      reopenPorts();
    }
    if (kind == null && !portsClosed && System.nanoTime() - changedNanos > RECOVERY.toNanos()) {
      drops.resume();
    }
  }

  /** Another program may have taken a port meanwhile. Every step then tries again. */
  private void reopenPorts() {
    try {
      listeners.reopenPorts();
      portsClosed = false;
      portFailure = null;
    } catch (IOException taken) {
      if (portFailure == null) {
        sink.problems.failed(taken);
      }
      portFailure = String.valueOf(taken.getMessage());
    }
  }

  /** Why a port that a fault closed is not open again; null if all are. */
  @Nullable String portFailure() {
    return portFailure;
  }

  @Override
  public void close() {
    thread.shutdown();
    try {
      // A step that is still opening a port must finish before the sink's threads end.
      thread.awaitTermination(1, TimeUnit.SECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
  }
}
