package io.loadctl.cli.experiment;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.SpecFlags;
import io.loadctl.coordinator.compare.Experiment;
import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl ab}. */
@Command(
    name = "ab",
    description = {
      "Run two scenarios in turn, several times, and judge B against A.",
      "It takes the flags of start, which apply to both. It exits with 0 if B is the same or better, 3 if it is worse, and 4 if that is inconclusive."
    },
    footer = {
      "%nExamples:",
      "  loadctl ab rsyslog.yaml syslog-ng.yaml --rate 20k --report ab.html",
      "  loadctl ab load.yaml load.yaml --before-a './use old.conf' --before-b './use new.conf' \\",
      "    --watch process:rsyslogd --report ab.md"
    })
public final class AbCommand implements Callable<Integer> {
  @Parameters(index = "0", paramLabel = "A.yaml", description = "The scenario of the baseline.")
  private Path a = Path.of("");

  @Parameters(
      index = "1",
      paramLabel = "B.yaml",
      description = "The scenario that is judged against it. It may be the same file.")
  private Path b = Path.of("");

  @Option(
      names = "--rounds",
      paramLabel = "N",
      description = "Run this many pairs, after one pair that warms up. Default: 8.")
  private int rounds = 8;

  @Option(
      names = "--before-a",
      paramLabel = "COMMAND",
      description = "Run this shell command on this host before each run of A.")
  private String beforeA = "";

  @Option(
      names = "--before-b",
      paramLabel = "COMMAND",
      description = "Run this shell command on this host before each run of B.")
  private String beforeB = "";

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description =
          "Also write the result to this .html, .json, .md or .xml (JUnit) file. Repeatable.")
  private List<Path> reportFiles = new ArrayList<>();

  @Option(names = "--dry-run", description = "Only check the scenarios and the flags.")
  private boolean dryRun;

  @Option(names = "--quiet", description = "Show no progress.")
  private boolean quiet;

  @Mixin private SpecFlags flags = new SpecFlags(SideSpecs.REFUSED);
  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() {
    BadInputException.require(
        rounds >= 2 && rounds <= Experiment.MOST_ROUNDS,
        "--rounds",
        "give 2 to " + Experiment.MOST_ROUNDS + "; for one run of each, use start and compare");
    SideSpecs specs = new SideSpecs(flags.unresolved(a), flags.unresolved(b));
    reportFiles.forEach(ExperimentFiles::check);
    specs.checkOutputs(reportFiles);
    if (dryRun) {
      (client.json() ? System.err : System.out)
          .println("would run a warm-up and " + rounds + " rounds; nothing was sent");
      return ExitCode.PASSED;
    }
    Experiment experiment =
        new Experiment(
            String.valueOf(a.getFileName()),
            String.valueOf(b.getFileName()),
            rounds,
            specs.tolerancePercent());
    // The runner holds off Ctrl-C until it is closed, so the result is written before that.
    try (Runner runner = new Runner(client).quiet(quiet)) {
      Optional<String> endedEarly =
          new Rounds(specs, Map.of(Side.A, beforeA, Side.B, beforeB), runner, quiet)
              .run(rounds, experiment);
      ExperimentReport report = experiment.report(endedEarly);
      boolean written = publish(report);
      if (endedEarly.isPresent() && runner.isInterrupted()) {
        return ExitCode.INTERRUPTED;
      }
      return endedEarly.isPresent() || !written ? ExitCode.FAILED : exitCode(report);
    }
  }

  /** Returns true if every file was written. */
  private boolean publish(ExperimentReport report) {
    System.out.print(
        client.json() ? ProtoJson.write(report) + "\n" : ExperimentText.forTerminal(report));
    boolean written = true;
    for (Path file : reportFiles) {
      try {
        ExperimentFiles.write(file, report);
      } catch (IOException e) {
        System.err.println("error: " + e.getMessage());
        written = false;
      }
    }
    return written;
  }

  private static int exitCode(ExperimentReport report) {
    return switch (report.getJudgement()) {
      case "worse" -> ExitCode.MISSED;
      case "inconclusive" -> ExitCode.INCONCLUSIVE;
      default -> ExitCode.PASSED;
    };
  }
}
