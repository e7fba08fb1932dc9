package io.loadctl.coordinator.cluster;

import io.loadctl.runtime.process.DaemonThreads;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.ScheduledThreadPoolExecutor;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;

/** The coordinator's own threads. Each has one job, and none keeps the process alive. */
public final class Threads {
  private Threads() {}

  /** One thread, which drops work that comes after its shutdown. */
  public static ScheduledExecutorService single(String name) {
    ScheduledThreadPoolExecutor executor =
        new ScheduledThreadPoolExecutor(
            1, DaemonThreads.factory(name), new ThreadPoolExecutor.DiscardPolicy());
    executor.setExecuteExistingDelayedTasksAfterShutdownPolicy(false);
    return executor;
  }

  /** Does the work after a delay. */
  @SuppressWarnings("FutureReturnValueIgnored") // The work logs its own failure.
  public static void after(ScheduledExecutorService thread, long millis, Runnable work) {
    thread.schedule(DaemonThreads.guarded(work), millis, TimeUnit.MILLISECONDS);
  }

  /** Does the work again and again, with this pause, until the thread is shut down. */
  @SuppressWarnings("FutureReturnValueIgnored") // The work logs its own failure.
  public static void every(ScheduledExecutorService thread, long millis, Runnable work) {
    thread.scheduleWithFixedDelay(
        DaemonThreads.guarded(work), millis, millis, TimeUnit.MILLISECONDS);
  }

  /** Gives the work in hand a moment to end, then interrupts it. */
  public static void stop(ExecutorService thread, long millis) {
    thread.shutdown();
    try {
      thread.awaitTermination(millis, TimeUnit.MILLISECONDS);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
    }
    thread.shutdownNow();
  }
}
