package io.loadctl.runtime.process;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;

/**
 * Ends a process that has lost a thread for want of memory, so that it does not live on half dead.
 * Java's own {@code ExitOnOutOfMemoryError} exits with 3, which here means a missed threshold.
 */
public final class OutOfMemory {
  private static final int FAILED = 1;

  // Made beforehand, as there may be no memory to make them in.
  private static final FileOutputStream ERRORS = new FileOutputStream(FileDescriptor.err);
  private static final byte[] MESSAGE =
      "error: out of memory; ask for less, or give Java more with LOADCTL_JAVA_OPTS=-Xmx2g\n"
          .getBytes(US_ASCII);

  private OutOfMemory() {}

  /** From now on, ends the process when an {@link OutOfMemoryError} ends any of its threads. */
  public static void endsProcess() {
    Thread.setDefaultUncaughtExceptionHandler(
        (thread, thrown) -> {
          if (thrown instanceof OutOfMemoryError) {
            exit();
          }
          DaemonThreads.log(thrown);
        });
  }

  private static void exit() {
    try {
      ERRORS.write(MESSAGE);
    } catch (IOException e) {
      // The exit code still says that it failed.
    } finally {
      Runtime.getRuntime().halt(FAILED);
    }
  }
}
