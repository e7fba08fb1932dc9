package io.loadctl.coordinator.leader;

import io.loadctl.coordinator.cluster.Threads;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ScheduledExecutorService;

/** Where a leader's threads come from. A test gives its own, and steps the real leader. */
@FunctionalInterface
public interface LeaderThreads {
  LeaderThreads REAL = Threads::single;

  /** One thread, which drops work that comes after its shutdown. */
  ScheduledExecutorService open(String name);

  /** Blocks a thread that is not the leader's until the future is done. */
  default void await(CompletableFuture<?> future) throws InterruptedException, ExecutionException {
    future.get();
  }
}
