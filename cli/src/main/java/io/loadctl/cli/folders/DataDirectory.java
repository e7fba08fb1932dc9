package io.loadctl.cli.folders;

import java.nio.file.Path;
import java.util.Map;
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
    return xdg(System.getenv(), "XDG_STATE_HOME", ".local/state");
  }

  /** {@code loadctl} in the XDG config directory. */
  public static Path userConfig(Map<String, String> environment) {
    return xdg(environment, "XDG_CONFIG_HOME", ".config");
  }

  private static Path xdg(Map<String, String> environment, String variable, String belowHome) {
    Path named = Path.of(environment.getOrDefault(variable, ""));
    String home = environment.getOrDefault("HOME", "");
    // The XDG specification says to ignore a relative path.
    return (named.isAbsolute()
            ? named
            : Path.of(home.isEmpty() ? System.getProperty("user.home") : home, belowHome))
        .resolve("loadctl");
  }

  private static String variable(String name) {
    return System.getenv().getOrDefault(name, "");
  }
}
