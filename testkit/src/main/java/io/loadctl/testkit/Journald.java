package io.loadctl.testkit;

import static org.awaitility.Awaitility.await;

import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;

/** A private systemd-journald in its own namespaces, which leaves the machine's journal alone. */
public final class Journald implements AutoCloseable {
  private static final String SCRIPT =
      """
      mkdir -p sockets journal
      mount -t tmpfs none /run
      mkdir -p /run/systemd/journal /run/systemd/journald.conf.d /run/log/journal
      mount --bind sockets /run/systemd/journal
      mount --bind journal /run/log/journal
      cat > /run/systemd/journald.conf.d/private.conf <<END
      [Journal]
      Storage=volatile
      RuntimeMaxUse=256M
      RateLimitBurst=0
      ReadKMsg=no
      Audit=
      ForwardToSyslog=no
      ForwardToWall=no
      END
      exec "$0"
      """;

  private final Path directory;
  private final Child process;

  private Journald(Path directory, Child process) {
    this.directory = directory;
    this.process = process;
  }

  /** Returns once its sockets, which will be below this folder, are open. */
  public static Journald start(Path directory) {
    Programs.requireRoot("give journald a private /run");
    Path daemon = Programs.requireFile(Path.of("/lib/systemd/systemd-journald"));
    String unshare = Programs.require("unshare").toString();
    ProcessBuilder command =
        new ProcessBuilder(unshare, "--mount", "--net", "sh", "-ec", SCRIPT, daemon.toString());
    Journald journald = new Journald(directory, Child.start(command.directory(directory.toFile())));
    await()
        .atMost(Child.PATIENCE)
        .pollInterval(Duration.ofMillis(20))
        .until(
            () ->
                !journald.process.isAlive()
                    || (Files.exists(journald.socket()) && Files.exists(journald.devLog())));
    if (!journald.process.isAlive()) {
      throw new AssertionError("journald did not start:\n" + journald.process.err());
    }
    return journald;
  }

  /** The socket for the native protocol. */
  public Path socket() {
    return directory.resolve("sockets/socket");
  }

  /** The socket for syslog datagrams. */
  public Path devLog() {
    return directory.resolve("sockets/dev-log");
  }

  /**
   * The entries that fit a match such as {@code SYSLOG_IDENTIFIER=app}, as journalctl shows them.
   */
  public List<JsonNode> entries(String match) {
    String journalctl = Programs.require("journalctl").toString();
    String journal = directory.resolve("journal").toString();
    return JsonLines.parse(
        Child.run(journalctl, "-D", journal, "--all", "--quiet", "-o", "json", match).out());
  }

  /** Waits for at least this many such entries and returns all that there are. */
  public List<JsonNode> awaitEntries(String match, int count) {
    return JsonLines.awaitAtLeast(count, () -> entries(match));
  }

  @Override
  public void close() {
    process.close();
  }
}
