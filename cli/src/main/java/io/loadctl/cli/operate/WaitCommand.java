package io.loadctl.cli.operate;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.start.Outcome;
import io.loadctl.cli.start.ReportOptions;
import io.loadctl.cli.statsd.StatsdReporter;
import io.loadctl.cli.terminal.Progress;
import io.loadctl.proto.v1.RunReport;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl wait}. */
@Command(
    name = "wait",
    description =
        "Follow a run to its end, then report and exit as start does. After Ctrl-C the run continues.",
    footer = {"%nExamples:", "  loadctl wait latest --coordinator fleet:7070 --report run.html"})
public final class WaitCommand implements Callable<Integer> {
  @Parameters(paramLabel = "RUN", description = "An id, a name (its newest run) or latest.")
  private String run = "";

  @Mixin private ReportOptions reports = new ReportOptions();

  @Option(
      names = "--statsd",
      paramLabel = "HOST:PORT",
      description = "Send the run's counters to statsd.")
  private @Nullable String statsd;

  @Option(names = "--quiet", description = "Show no progress.")
  private boolean quiet;

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() {
    reports.check();
    RunReport report;
    try (StatsdReporter reporter = statsd == null ? null : StatsdReporter.open(statsd);
        CoordinatorClient coordinator = client.open();
        Progress progress = Progress.onStandardError()) {
      coordinator.requireAnswer();
      report =
          coordinator.follow(
              run,
              false,
              snapshot -> {
                if (reporter != null) {
                  reporter.accept(snapshot);
                }
                if (!quiet) {
                  progress.accept(snapshot);
                }
              });
    }
    return reports.conclude(new Outcome(report, false), client.json(), System.out);
  }
}
