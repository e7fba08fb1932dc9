package io.loadctl.traffic.message;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.ZoneId;
import java.util.Objects;

/** Who sends a stream's messages: all that they say beyond the spec, their index and their time. */
public record Origin(
    String runId, int holder, String agentName, String hostName, long pid, ZoneId zone) {
  /** As long as a real run's id, so that sizes come out the same. */
  private static final String EXAMPLE_RUN_ID = "00000000";

  /** This machine's part in a run that does not exist, for previews and estimates. */
  public static Origin example() {
    long pid = ProcessHandle.current().pid();
    return new Origin(EXAMPLE_RUN_ID, 0, "agent-1", localHostName(), pid, ZoneId.systemDefault());
  }

  /** Asks no name server, which could take seconds. */
  public static String localHostName() {
    try {
      return Files.readString(Path.of("/proc/sys/kernel/hostname")).strip();
    } catch (IOException e) {
      return Objects.requireNonNullElse(System.getenv("HOSTNAME"), "localhost");
    }
  }

  /** The sender with the shortest header: what does not fit for it fits for nobody. */
  static Origin shortest() {
    return new Origin(EXAMPLE_RUN_ID, 0, "a", "h", 1, ZoneId.systemDefault());
  }
}
