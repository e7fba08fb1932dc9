package io.loadctl.cli.start;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** One {@code --at}: a shell command, and when in the run it is started. */
record TimedCommand(Duration at, String script) {
  /** Assignments with plain or quoted values, and then the program with its folder. */
  private static final Pattern PROGRAM =
      Pattern.compile(
          "(?:\\w++=(?:'[^']*+'|\"[^\"\\\\`]*+\"|[^\\s'\"\\\\`(;&|<>])*+\\s++)*+(?:[\\w./~+-]*/)?([\\w.+-]{1,40})(?:[\\s;].*)?",
          Pattern.DOTALL);

  static TimedCommand parse(String text) {
    int colon = text.indexOf(':');
    if (colon < 0 || text.substring(colon + 1).isBlank()) {
      // The text is not quoted, as it may hold a password.
      throw new BadInputException(
          "--at", "write the time, a colon and a command, like '10s: systemctl stop rsyslog'");
    }
    return new TimedCommand(
        BadInputException.at("--at", () -> Durations.parse(text.substring(0, colon).strip())),
        text.substring(colon + 1).strip());
  }

  /** All that a report may show of it, since the rest may hold a password. */
  String program() {
    Matcher parts = PROGRAM.matcher(script);
    return parts.matches() ? parts.group(1) : "sh";
  }
}
