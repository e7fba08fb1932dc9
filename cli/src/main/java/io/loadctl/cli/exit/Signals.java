package io.loadctl.cli.exit;

import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.runtime.process.ExitTasks;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;

/**
 * Lets a command end in its own time, and with its own exit code, after SIGINT, SIGTERM or SIGHUP.
 */
public final class Signals {
  /** Past this, a command that does not end by itself is cut off. */
  private static final int GRACE_SECONDS = 120;

  private static final CompletableFuture<Integer> EXIT = new CompletableFuture<>();

  private static final List<Path> TEMPORARY = new CopyOnWriteArrayList<>();

  private Signals() {}

  /** Runs {@code stop} on a signal, until the answer is closed. It must make the command return. */
  public static Registration onStop(Runnable stop) {
    Thread hook =
        DaemonThreads.newThread(
            "stop",
            () -> {
              if (!EXIT.isDone()) {
                stop.run();
              }
              int code =
                  EXIT.completeOnTimeout(ExitCode.INTERRUPTED, GRACE_SECONDS, TimeUnit.SECONDS)
                      .join();
              // Only halt can set the exit code once the JVM is shutting down.
              Runtime.getRuntime().halt(code);
            });
    Runtime.getRuntime().addShutdownHook(hook);
    return () -> {
      try {
        Runtime.getRuntime().removeShutdownHook(hook);
      } catch (IllegalStateException shuttingDown) {
        // The hook is running, and ends the process when the command returns.
      }
    };
  }

  /** Like {@link java.io.File#deleteOnExit}, which the halt after a signal would skip. */
  public static void deleteOnExit(Path file) {
    file.toFile().deleteOnExit();
    TEMPORARY.add(file);
  }

  public static void exit(int code) {
    ExitTasks.runAll();
    TEMPORARY.forEach(file -> file.toFile().delete());
    System.out.flush();
    System.err.flush();
    EXIT.complete(code);
    System.exit(code);
  }

  /** Ends the interest in signals. */
  public interface Registration extends AutoCloseable {
    @Override
    void close();
  }
}
