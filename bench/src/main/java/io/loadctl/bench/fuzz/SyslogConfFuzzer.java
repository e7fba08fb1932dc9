package io.loadctl.bench.fuzz;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.routing.Dialect;
import io.loadctl.traffic.routing.SyslogConf;

/** Any bytes are a syslog.conf with notes on its own lines, or are refused as bad input. */
public final class SyslogConfFuzzer {
  private SyslogConfFuzzer() {}

  public static void fuzzerTestOneInput(byte[] file) {
    for (Dialect dialect : Dialect.values()) {
      try {
        String text = TextFiles.decode(file);
        long lines = text.lines().count();
        if (SyslogConf.parse("fuzz.conf", text, dialect).notes().stream()
            .anyMatch(note -> note.line() < 1 || note.line() > lines)) {
          throw new AssertionError("a note names a line that the file does not have");
        }
      } catch (BadInputException refused) {
        // The one failure that is allowed.
      }
    }
  }
}
