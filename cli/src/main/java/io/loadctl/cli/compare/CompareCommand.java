package io.loadctl.cli.compare;

import io.loadctl.cli.ExitCode;
import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.Session;
import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.export.ReportFiles;
import io.loadctl.coordinator.export.ReportFormat;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl compare}. */
@Command(
    name = "compare",
    description = "Show two runs side by side, and what differs in their specs.",
    footer = {
      "%nExamples:",
      "  loadctl compare before after",
      "  loadctl compare baseline.json latest --tolerance 5 --check"
    })
public final class CompareCommand implements Callable<Integer> {
  @Parameters(
      index = "0",
      paramLabel = "A",
      description =
          "The baseline: an id, a name (its newest run), latest, or a .json or .html report.")
  private String a = "";

  @Parameters(index = "1", paramLabel = "B", description = "The run that is judged against it.")
  private String b = "";

  @Option(
      names = "--tolerance",
      paramLabel = "PERCENT",
      description =
          "How far rate, loss, p50 and p99 may differ and count as the same (default: 10%).")
  private @Nullable String tolerance;

  @Option(names = "--check", description = "Exit with 3 if B is worse than A.")
  private boolean check;

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() {
    String given = tolerance;
    double percent =
        given == null
            ? Comparisons.DEFAULT_TOLERANCE_PERCENT
            : BadInputException.at("--tolerance", () -> Comparisons.tolerance(given));
    RunComparison comparison;
    try (Session session = isFile(a) && isFile(b) ? null : client.open()) {
      comparison = Comparisons.of(find(a, session), find(b, session), percent);
    }
    System.out.print(
        client.json() ? ProtoJson.write(comparison) + "\n" : ComparisonTable.of(comparison));
    return check && comparison.getRegressed() ? ExitCode.MISSED : ExitCode.PASSED;
  }

  private static RunReport find(String run, @Nullable Session session) {
    return session == null || isFile(run) ? ReportFiles.read(Path.of(run)) : session.report(run);
  }

  /** A script called nightly in the working directory must not hide the run of that name. */
  private static boolean isFile(String run) {
    return ReportFormat.of(run).isPresent() || (run.contains("/") && Files.exists(Path.of(run)));
  }
}
