package io.loadctl.cli.terminal;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Where this process's standard error goes. */
public final class StandardError {
  private StandardError() {}

  /** {@link System#console} will not do, as it asks only about input and output. */
  public static boolean isTerminal() {
    try {
      return Files.readSymbolicLink(Path.of("/proc/self/fd/2"))
          .toString()
          .matches("/dev/(pts/|tty).*");
    } catch (IOException noProc) {
      return false;
    }
  }
}
