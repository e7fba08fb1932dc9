package io.loadctl.coordinator.export;

import static io.loadctl.coordinator.export.Markup.escape;

import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunComparison;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Path;

/** Writes a comparison as JSON, or as one page that works offline. */
public final class ComparisonFiles {
  private ComparisonFiles() {}

  /** Refuses a file that could not be written. */
  public static void check(Path file) {
    isPage(file);
    ReportFiles.check(file);
  }

  public static void write(Path file, RunComparison comparison) throws IOException {
    OutputFiles.replace(file, isPage(file) ? page(comparison) : ProtoJson.write(comparison) + "\n");
  }

  private static boolean isPage(Path file) {
    return ReportFormat.of(file.toString())
            .filter(format -> format == ReportFormat.HTML || format == ReportFormat.JSON)
            .orElseThrow(
                () -> new BadInputException("--report " + file, "end its name in .html or .json"))
        == ReportFormat.HTML;
  }

  private static String page(RunComparison comparison) {
    String fallback =
        "<div class=\"stack\">\n<h1>%s</h1>\n<p>A: %s</p>\n<p>B: %s</p>\n<p>Open this file in a browser to see its figures.</p>\n</div>"
            .formatted(
                escape(comparison.getVerdict()),
                escape(comparison.getA().getVerdict()),
                escape(comparison.getB().getVerdict()));
    return SelfContainedPage.page(
        "comparison: " + comparison.getOutcome() + " - loadctl",
        fallback,
        ProtoJson.writeCompact(comparison),
        "comparison-file.js");
  }
}
