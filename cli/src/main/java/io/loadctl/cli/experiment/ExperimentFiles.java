package io.loadctl.cli.experiment;

import io.loadctl.coordinator.export.ExperimentFormats;
import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.function.Function;

/** Writes the files that {@code ab --report} names, in the format of their extension. */
final class ExperimentFiles {
  private static final Map<String, Function<ExperimentReport, String>> FORMATS =
      Map.of(
          ".html", report -> ExperimentFormats.page(report, ExperimentText.forTerminal(report)),
          ".json", report -> ProtoJson.write(report) + "\n",
          ".md", ExperimentText::markdown,
          ".xml", report -> ExperimentFormats.junit(report, ExperimentText::detail));

  private ExperimentFiles() {}

  /** Refuses before the first run what could not be written after the last. */
  static void check(Path file) {
    extension(file);
    OutputFiles.checkWritable("--report", file);
  }

  static void write(Path file, ExperimentReport report) throws IOException {
    OutputFiles.replace(file, Objects.requireNonNull(FORMATS.get(extension(file))).apply(report));
  }

  private static String extension(Path file) {
    String name = file.toString().toLowerCase(Locale.ROOT);
    return FORMATS.keySet().stream()
        .filter(name::endsWith)
        .findFirst()
        .orElseThrow(
            () ->
                new BadInputException(
                    "--report " + file, "end its name in .html, .json, .md or .xml (JUnit)"));
  }
}
