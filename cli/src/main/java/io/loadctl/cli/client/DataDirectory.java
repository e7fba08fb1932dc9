package io.loadctl.cli.client;

import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** Where history is kept when no flag says. */
public final class DataDirectory {
  private DataDirectory() {}

  /** The flag's value, else LOADCTL_DATA_DIR, else {@code loadctl} in the XDG state directory. */
  public static Path or(@Nullable Path flag) {
    if (flag != null) {
      return flag;
    }
    if (!variable("LOADCTL_DATA_DIR").isEmpty()) {
      return Path.of(variable("LOADCTL_DATA_DIR"));
    }
    // The XDG specification says to ignore a relative path.
    if (Path.of(variable("XDG_STATE_HOME")).isAbsolute()) {
      return Path.of(variable("XDG_STATE_HOME"), "loadctl");
    }
    String home = variable("HOME").isEmpty() ? System.getProperty("user.home") : variable("HOME");
    return Path.of(home, ".local", "state", "loadctl");
  }

  private static String variable(String name) {
    return System.getenv().getOrDefault(name, "");
  }
}
