package io.loadctl.cli.start;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.proto.RunState;
import io.loadctl.proto.v1.RunReport;

/** How a run that this command followed has ended. */
public record Outcome(RunReport report, boolean interrupted) {
  public int exitCode() {
    if (interrupted) {
      return ExitCode.INTERRUPTED;
    }
    if (RunState.of(report) == RunState.FAILED) {
      return ExitCode.FAILED;
    }
    if (report.getPassed() || report.getUnjudged()) {
      return ExitCode.PASSED;
    }
    boolean missed = report.getThresholdsList().stream().anyMatch(result -> !result.getPassed());
    return missed ? ExitCode.MISSED : ExitCode.FAILED;
  }
}
