package io.loadctl.coordinator.leader;

import io.grpc.Status;
import io.loadctl.coordinator.cluster.Threads;
import io.loadctl.runtime.process.DaemonThreads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;
import java.util.function.Supplier;

/** The one thread on which a term's agents and runs live. It never blocks. */
final class LeaderThread {
  static final Status GONE =
      Status.UNAVAILABLE.withDescription("the coordinator no longer leads, or is shutting down");

  private final LeaderThreads threads;
  private final ScheduledExecutorService thread;
  private final CompletableFuture<Boolean> closed = new CompletableFuture<>();

  LeaderThread(LeaderThreads threads) {
    this.threads = threads;
    this.thread = threads.open("leader");
  }

  void post(Runnable work) {
    thread.execute(DaemonThreads.guarded(unlessClosed(work)));
  }

  void after(long millis, Runnable work) {
    Threads.after(thread, millis, unlessClosed(work));
  }

  void every(long millis, Runnable work) {
    Threads.every(thread, millis, unlessClosed(work));
  }

  /** Does the work on the loop, and gives the calling thread its result or its exception. */
  <T> T call(Supplier<T> work) {
    CompletableFuture<T> result = new CompletableFuture<>();
    result.completeAsync(work, task -> thread.execute(unlessClosed(task)));
    return await(result);
  }

  /** Blocks until the future is done or the term is over. */
  <T> T await(CompletableFuture<T> result) {
    try {
      threads.await(CompletableFuture.anyOf(result, closed));
      if (!result.isDone()) {
        throw GONE.asRuntimeException();
      }
      return result.get();
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw GONE.asRuntimeException();
    } catch (ExecutionException e) {
      throw e.getCause() instanceof RuntimeException cause ? cause : new IllegalStateException(e);
    }
  }

  /** Ends the loop with this last work. */
  void close(Runnable last) {
    thread.execute(
        DaemonThreads.guarded(
            () -> {
              closed.complete(true);
              last.run();
            }));
    Threads.stop(thread, 5000);
    closed.complete(true);
  }

  private Runnable unlessClosed(Runnable work) {
    return () -> {
      if (!closed.isDone()) {
        work.run();
      }
    };
  }
}
