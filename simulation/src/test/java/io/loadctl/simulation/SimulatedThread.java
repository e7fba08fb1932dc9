package io.loadctl.simulation;

import io.netty.channel.AbstractEventLoop;
import io.netty.channel.Channel;
import io.netty.channel.ChannelFuture;
import io.netty.channel.ChannelPromise;
import io.netty.util.concurrent.DefaultPromise;
import io.netty.util.concurrent.Future;
import io.netty.util.concurrent.ScheduledFuture;
import java.util.concurrent.Callable;
import java.util.concurrent.Delayed;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;

/**
 * An event loop or executor whose tasks run in a {@link World}. What a task throws ends the test,
 * since on a real thread it would be lost.
 */
final class SimulatedThread extends AbstractEventLoop {
  private final SimulatedProcess process;
  private final long maxLagNanos;
  private long busyUntil;
  private boolean shutDown;

  /** Each task waits for up to {@code maxLagNanos}, as if it blocked, and they stay in order. */
  SimulatedThread(SimulatedProcess process, long maxLagNanos) {
    this.process = process;
    this.maxLagNanos = maxLagNanos;
  }

  @Override
  public void execute(Runnable task) {
    World world = process.world;
    busyUntil = Math.max(busyUntil, world.now() + world.random.nextLong(maxLagNanos + 1));
    if (!shutDown) {
      process.after(busyUntil - world.now(), task);
    }
  }

  @Override
  public ScheduledFuture<?> schedule(Runnable task, long delay, TimeUnit unit) {
    return later(task, delay, unit);
  }

  /** Nobody reads the result. */
  @Override
  public <V> ScheduledFuture<V> schedule(Callable<V> task, long delay, TimeUnit unit) {
    return later(new FutureTask<>(task), delay, unit);
  }

  private <V> Timer<V> later(Runnable task, long delay, TimeUnit unit) {
    Timer<V> timer = new Timer<>(process.world.now() + unit.toNanos(delay));
    process.after(
        unit.toNanos(delay),
        () -> {
          if (!shutDown && !timer.isCancelled()) {
            task.run();
          }
        });
    return timer;
  }

  @Override
  public ScheduledFuture<?> scheduleWithFixedDelay(
      Runnable task, long first, long delay, TimeUnit unit) {
    return schedule(
        () -> {
          task.run();
          scheduleWithFixedDelay(task, delay, delay, unit);
        },
        first,
        unit);
  }

  @Override
  public boolean inEventLoop(Thread thread) {
    return true;
  }

  @Override
  @SuppressWarnings("deprecation") // ExecutorService still has it.
  public void shutdown() {
    shutDown = true;
  }

  @Override
  public boolean isShutdown() {
    return shutDown;
  }

  @Override
  public boolean isShuttingDown() {
    return shutDown;
  }

  @Override
  public boolean isTerminated() {
    return shutDown;
  }

  @Override
  public boolean awaitTermination(long timeout, TimeUnit unit) {
    process.world.pass(Math.max(0, busyUntil - process.world.now()) + 1);
    return true;
  }

  @Override
  public Future<?> shutdownGracefully(long quiet, long timeout, TimeUnit unit) {
    throw new UnsupportedOperationException();
  }

  @Override
  public Future<?> terminationFuture() {
    throw new UnsupportedOperationException();
  }

  @Override
  public ChannelFuture register(Channel channel) {
    throw new UnsupportedOperationException();
  }

  @Override
  public ChannelFuture register(ChannelPromise promise) {
    throw new UnsupportedOperationException();
  }

  @Override
  @SuppressWarnings("deprecation") // EventLoopGroup still has it.
  public ChannelFuture register(Channel channel, ChannelPromise promise) {
    throw new UnsupportedOperationException();
  }

  private final class Timer<V> extends DefaultPromise<V> implements ScheduledFuture<V> {
    private final long at;
    private boolean cancelled;

    Timer(long at) {
      super(SimulatedThread.this);
      this.at = at;
    }

    @Override
    public boolean cancel(boolean interrupt) {
      cancelled = true;
      return true;
    }

    @Override
    public boolean isCancelled() {
      return cancelled;
    }

    @Override
    public long getDelay(TimeUnit unit) {
      return unit.convert(at - process.world.now(), TimeUnit.NANOSECONDS);
    }

    @Override
    public int compareTo(Delayed other) {
      return Long.compare(getDelay(TimeUnit.NANOSECONDS), other.getDelay(TimeUnit.NANOSECONDS));
    }
  }
}
