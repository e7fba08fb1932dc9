package io.loadctl.cli.serve;

import io.loadctl.coordinator.history.Retention;
import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The flags that say how long a coordinator keeps runs. */
public final class HistoryOptions {
  @Option(
      names = "--keep-for",
      paramLabel = "D",
      description =
          "Drop runs that ended this long ago. Default: as last set for this --data-dir, or 90d.")
  private @Nullable Duration age;

  @Option(
      names = "--keep-runs",
      paramLabel = "N",
      description =
          "Keep at most this many runs. Default: as last set for this --data-dir, or 1000.")
  private @Nullable Integer runs;

  public Retention retention() {
    return BadInputException.at(
        runs != null && runs < 1 ? "--keep-runs" : "--keep-for", () -> new Retention(age, runs));
  }
}
