package io.loadctl.cli.capacity;

import static io.loadctl.traffic.input.BadInputException.require;

import io.grpc.StatusRuntimeException;
import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Failure;
import io.loadctl.cli.start.Outcome;
import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.SpecOptions;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.coordinator.export.ReportFiles;
import io.loadctl.proto.RunState;
import io.loadctl.proto.Versions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.CapacityStep;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;
import picocli.CommandLine.Spec;

/** {@code loadctl capacity}. */
@Command(
    name = "capacity",
    description = {
      "Find the highest rate that meets the thresholds.",
      "It doubles the rate until a step fails, narrows the range, and confirms the answer with a step three times as long. It takes the flags of start; --duration is the length of one step."
    },
    footer = {
      "%nExamples:",
      "  loadctl capacity --target tcp://127.0.0.1:514 --verify tcp://127.0.0.1:5140",
      "  loadctl capacity --coordinator fleet:7070 --agents all --from 50k --to 2M \\",
      "    --target tls://logs:6514 --verify fleet --threshold 'p99<2s'"
    })
public final class CapacityCommand implements Callable<Integer> {
  private static final double DEFAULT_FROM = 1000;
  private static final double DEFAULT_TO = 1e9;

  @Option(names = "--from", paramLabel = "R", description = "Begin at this rate. Default: 1000.")
  private @Nullable String from;

  @Option(
      names = "--to",
      paramLabel = "R",
      description = "Try no rate above this one. A fleet requires it.")
  private @Nullable String to;

  @Option(
      names = "--precision",
      paramLabel = "PERCENT",
      description = "Stop when a pass and a failure are this close. Default: 2.")
  private String precision = "2%";

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Write the result as .json, .html, .csv or .xml. Repeatable.")
  private List<Path> reportFiles = new ArrayList<>();

  @Option(
      names = "--dry-run",
      description = "Only check the flags and show the range of the search.")
  private boolean dryRun;

  @Option(names = "--quiet", description = "Show no progress.")
  private boolean quiet;

  @Mixin private SpecOptions spec = new SpecOptions(StepSpecs.REFUSED);
  @Mixin private ClientOptions client = new ClientOptions();
  @Spec private @Nullable CommandSpec command;

  @Override
  public Integer call() throws IOException {
    if (command != null && command.findOption("--rate").getValue() != null) {
      throw new BadInputException(
          "--rate", "capacity chooses the rates; bound them with --from and --to");
    }
    require(to != null || !client.isFleet(), "--to", "on a fleet, say how high the rate may go");
    UnresolvedRun unresolved = spec.unresolved();
    unresolved.checkOutputs(reportFiles);
    StepSpecs specs = new StepSpecs(unresolved);
    double highest = to == null ? DEFAULT_TO : specs.messagesPerSecond("--to", to);
    double lowest =
        from == null ? Math.min(DEFAULT_FROM, highest) : specs.messagesPerSecond("--from", from);
    require(lowest <= highest, "--from", "it is above --to");
    RateSearch search = new RateSearch(lowest, highest, precision());
    reportFiles.forEach(ReportFiles::check);
    if (dryRun) {
      (client.json() ? System.err : System.out)
          .println(
              "would search from "
                  + Figures.rate(lowest)
                  + " to "
                  + Figures.rate(highest)
                  + "; nothing was sent");
      return ExitCode.PASSED;
    }
    CapacityReport.Builder found =
        CapacityReport.newBuilder().setFormatVersion(Versions.REPORT_FORMAT);
    int exitCode;
    try (Runner runner = new Runner(client)) {
      exitCode = search(search, specs, runner.quiet(true), found);
    }
    CapacityReport report =
        found.setCapacity(search.capacity()).setConfirmed(search.isConfirmed()).build();
    System.out.print(
        client.json() ? ProtoJson.write(report) + "\n" : CapacityResultText.text(report));
    for (Path file : reportFiles) {
      ReportFiles.write(file, report);
    }
    return exitCode;
  }

  private int search(
      RateSearch search, StepSpecs specs, Runner runner, CapacityReport.Builder found)
      throws IOException {
    StepEvaluator steps = new StepEvaluator();
    for (Optional<RateSearch.Step> next = search.next(); next.isPresent(); next = search.next()) {
      RateSearch.Step step = next.get();
      String cutShort = "the search ended at " + Figures.rate(step.rate()) + ": ";
      Outcome outcome;
      try {
        outcome = runner.run(specs.of(step, steps.drainS()));
      } catch (StatusRuntimeException | Failure e) {
        if (found.getStepsCount() == 0) {
          throw e;
        }
        // The steps so far are still worth having.
        found.setVerdict(cutShort + (e instanceof Failure ? e.getMessage() : Dialer.reason(e)));
        return ExitCode.FAILED;
      }
      RunReport report = outcome.report();
      if (!found.hasSpec()) {
        found
            .setCoordinator(report.getCoordinator())
            .setSpec(report.getSpec())
            .setStartedAt(report.getStartedAt());
      }
      if (outcome.interrupted() || RunState.of(report) != RunState.COMPLETED) {
        if (found.getStepsCount() == 0 && !outcome.interrupted()) {
          throw new Failure(report.getVerdict());
        }
        found.setVerdict(cutShort + (outcome.interrupted() ? "interrupted" : report.getVerdict()));
        return outcome.interrupted() ? ExitCode.INTERRUPTED : ExitCode.FAILED;
      }
      CapacityStep judged = steps.judge(step, report);
      found.addSteps(judged);
      search.record(step, judged.getPassed());
      if (!quiet) {
        System.err.println(
            "step "
                + found.getStepsCount()
                + ", "
                + Figures.rate(step.rate())
                + ": "
                + Figures.printable(CapacityResultText.result(judged)));
      }
    }
    CapacityResultText.conclude(
        found.setCapacity(search.capacity()), steps.seesThroughBuffers(found.getSpec()));
    return search.capacity() > 0 ? ExitCode.PASSED : ExitCode.MISSED;
  }

  private double precision() {
    return Amounts.decimal(precision.replaceFirst("%$", ""))
            .map(BigDecimal::doubleValue)
            .filter(percent -> percent >= 1 && percent <= 100)
            .orElseThrow(
                () -> new BadInputException("--precision", "give a percentage from 1% to 100%"))
        / 100;
  }
}
