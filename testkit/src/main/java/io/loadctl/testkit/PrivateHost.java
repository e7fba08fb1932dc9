package io.loadctl.testkit;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/**
 * Runs commands in a mount namespace where {@code /dev/log} and the journal's socket are both a
 * test's own socket, so that a tool's defaults can be tried without touching the machine's log.
 */
public record PrivateHost(Path directory, Path socket) {
  private static final String SETUP =
      """
      mount -t tmpfs none /run
      mkdir -p /run/dev /run/systemd/journal
      for device in null zero random urandom; do
        touch /run/dev/$device
        mount --bind /dev/$device /run/dev/$device
      done
      ln -s "$0" /run/dev/log
      ln -s "$0" /run/systemd/journal/socket
      mount --rbind /run/dev /dev
      """;

  /** Skips the test here, on its own thread: a skip inside a future would be a failure. */
  public PrivateHost {
    Programs.requireRoot("give a command its own /dev/log");
  }

  /** A shell script, in which {@code "$@"} is the command. */
  public ProcessBuilder shell(String script, List<String> command) {
    List<String> all = new ArrayList<>(List.of(Programs.require("unshare").toString(), "--mount"));
    all.addAll(List.of("sh", "-ec", SETUP + script, socket.toString()));
    all.addAll(command);
    return new Loadctl(directory).command().command(all);
  }
}
