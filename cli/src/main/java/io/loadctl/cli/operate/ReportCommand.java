package io.loadctl.cli.operate;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.start.ReportOptions;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

/** {@code loadctl report}. */
@Command(
    name = "report",
    description = "Print a run's report, or write it to files.",
    footer = {
      "%nExamples:",
      "  loadctl report latest",
      "  loadctl report nightly --report run.html --report run.csv"
    })
public final class ReportCommand implements Callable<Integer> {
  @Parameters(paramLabel = "RUN", description = "An id, a name (its newest run) or latest.")
  private String run = "";

  @Mixin private ReportOptions reports = new ReportOptions();

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() {
    reports.check();
    try (CoordinatorClient coordinator = client.open()) {
      return reports.publish(coordinator.report(run), client.json(), System.out)
          ? ExitCode.PASSED
          : ExitCode.FAILED;
    }
  }
}
