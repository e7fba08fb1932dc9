package io.loadctl.runtime.process;

import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicBoolean;

/** Work that waits for its time, and must still be done if the process ends before that. */
public final class ExitTasks {
  private static final Set<Runnable> PENDING = ConcurrentHashMap.newKeySet();
  private static final AtomicBoolean HOOKED = new AtomicBoolean();

  private ExitTasks() {}

  public static void add(Runnable task) {
    PENDING.add(task);
    if (!HOOKED.getAndSet(true)) {
      Runtime.getRuntime().addShutdownHook(DaemonThreads.newThread("exit", ExitTasks::runAll));
    }
  }

  /** Runs the task now, unless it has run already. The process does not end in the middle of it. */
  public static synchronized void run(Runnable task) {
    if (PENDING.remove(task)) {
      DaemonThreads.guarded(task).run();
    }
  }

  /** For a process that may end by a halt, which waits for no shutdown hook. */
  public static synchronized void runAll() {
    PENDING.forEach(ExitTasks::run);
  }
}
