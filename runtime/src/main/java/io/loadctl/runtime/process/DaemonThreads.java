package io.loadctl.runtime.process;

import java.util.concurrent.ThreadFactory;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.slf4j.LoggerFactory;

/**
 * Makes all of the product's threads. Each has a name and does not keep the process alive. What
 * ends one goes to the handler of {@link OutOfMemory}.
 */
public final class DaemonThreads {
  private DaemonThreads() {}

  public static ThreadFactory factory(String name) {
    return factory(name, Thread::new);
  }

  /** For threads of another class, such as Netty's {@code FastThreadLocalThread::new}. */
  public static ThreadFactory factory(String name, BiFunction<Runnable, String, Thread> kind) {
    return task -> {
      Thread thread = kind.apply(task, name);
      thread.setDaemon(true);

      return thread;
    };
  }

  /** A thread that is not started yet. */
  public static Thread newThread(String name, Runnable task) {
    return factory(name).newThread(task);
  }

  /**
   * Wraps a task for an executor or a timer, which would hide a failure in a future that nobody
   * reads and never run a repeated task again. Whatever is thrown, an {@code Error} too, is logged
   * and then given to {@code onFailure}, which should fail the run that caused it.
   */
  public static Runnable guarded(Runnable task, Consumer<Throwable> onFailure) {
    return () -> {
      try {
        task.run();
      } catch (Throwable thrown) {
        log(thrown);
        guarded(() -> onFailure.accept(thrown)).run();
      }
    };
  }

  /** The same for a task that belongs to no run: its failure is only logged. */
  public static Runnable guarded(Runnable task) {
    return guarded(task, thrown -> {});
  }

  static void log(Throwable thrown) {
    LoggerFactory.getLogger(DaemonThreads.class)
        .error("unexpected failure on thread {}", Thread.currentThread().getName(), thrown);
  }
}
