package io.loadctl.cli.start;

import java.io.IOException;

/** Starts the shell commands that a user gives on the command line. */
public final class Shell {
  private Shell() {}

  /** Standard output is the report's, so the command's goes to standard error. */
  public static Process start(String script) throws IOException {
    return new ProcessBuilder("/bin/sh", "-c", "exec </dev/null >&2\n" + script)
        .redirectError(ProcessBuilder.Redirect.INHERIT)
        .start();
  }
}
