package io.loadctl.cli.compare;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.client.CoordinatorClient;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.coordinator.compare.CapacityComparisons;
import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.export.ComparisonFiles;
import io.loadctl.coordinator.export.ReportFiles;
import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** {@code loadctl compare}. */
@Command(
    name = "compare",
    description =
        "Show two runs, or two results of capacity, side by side, and what differs in their specs.",
    footer = {
      "%nExamples:",
      "  loadctl compare before after",
      "  loadctl compare baseline.json latest --tolerance 5 --check",
      "  loadctl compare rsyslog.json syslog-ng.json --report both.html"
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
      description = "Count figures as the same if they differ by no more than this. Default: 10%.")
  private @Nullable String tolerance;

  @Option(
      names = "--check",
      description =
          "Exit with 3 if B failed or is worse than A, and with 4 if only one of them measured a figure.")
  private boolean check;

  @Option(
      names = "--report",
      paramLabel = "FILE",
      description = "Also write the comparison to this .html or .json file. Repeatable.")
  private List<Path> files = new ArrayList<>();

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() throws IOException {
    String given = tolerance;
    double percent =
        given == null
            ? Comparisons.DEFAULT_TOLERANCE_PERCENT
            : BadInputException.at("--tolerance", () -> Comparisons.tolerance(given));
    files.forEach(ComparisonFiles::check);
    List<Path> inputs = Stream.of(a, b).filter(ReportFiles::isFile).map(Path::of).toList();
    files.forEach(file -> OutputFiles.checkDistinct("--report", file, inputs));
    RunComparison comparison = compare(percent);
    System.out.print(
        client.json() ? ProtoJson.write(comparison) + "\n" : ComparisonTable.of(comparison));
    for (Path file : files) {
      ComparisonFiles.write(file, comparison);
    }
    if (check && comparison.getRegressed()) {
      return ExitCode.MISSED;
    }
    return check && comparison.getIncomplete() ? ExitCode.INCONCLUSIVE : ExitCode.PASSED;
  }

  private RunComparison compare(double percent) {
    Optional<CapacityReport> searchA = search(a);
    Optional<CapacityReport> searchB = search(b);
    if (searchA.isPresent() != searchB.isPresent()) {
      throw new BadInputException(
          (searchA.isPresent() ? a : b)
              + " is a result of capacity, and the other is not; give two of a kind");
    }
    if (searchA.isPresent()) {
      return CapacityComparisons.of(searchA.get(), searchB.orElseThrow(), percent);
    }
    try (CoordinatorClient coordinator =
        ReportFiles.isFile(a) && ReportFiles.isFile(b) ? null : client.open()) {
      return Comparisons.of(find(a, coordinator), find(b, coordinator), percent);
    }
  }

  /** A result with no name takes that of its file. A pipe can be read only once, and is a run. */
  private static Optional<CapacityReport> search(String name) {
    if (!ReportFiles.isFile(name) || !Files.isRegularFile(Path.of(name))) {
      return Optional.empty();
    }
    return ReportFiles.readCapacity(Path.of(name))
        .map(
            search -> {
              CapacityReport.Builder named = search.toBuilder();
              if (search.getSpec().getName().isEmpty()) {
                named.getSpecBuilder().setName(name.replaceAll(".*/|\\.\\w+$", ""));
              }
              return named.build();
            });
  }

  private static RunReport find(String run, @Nullable CoordinatorClient coordinator) {
    return coordinator == null || ReportFiles.isFile(run)
        ? ReportFiles.read(Path.of(run))
        : coordinator.report(run);
  }
}
