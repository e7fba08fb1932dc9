package io.loadctl.cli.serve;

import io.loadctl.coordinator.history.Retention;
import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import picocli.CommandLine.Option;

/** The flags that say how long a coordinator keeps runs. */
public final class HistoryOptions {
  @Option(
      names = "--keep-for",
      paramLabel = "D",
      description = "Drop runs that ended this long ago (default: 90d).")
  private Duration age = Retention.DEFAULT.age();

  @Option(
      names = "--keep-runs",
      paramLabel = "N",
      description = "Keep at most this many runs (default: 1000).")
  private int runs = Retention.DEFAULT.runs();

  public Retention retention() {
    return BadInputException.at(
        runs < 1 ? "--keep-runs" : "--keep-for", () -> new Retention(age, runs));
  }
}
