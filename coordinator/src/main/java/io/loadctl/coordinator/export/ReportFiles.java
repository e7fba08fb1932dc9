package io.loadctl.coordinator.export;

import com.google.protobuf.Message;
import io.loadctl.coordinator.file.OutputFiles;
import io.loadctl.proto.Versions;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.CapacityReport;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.spec.Redaction;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;

/** Writes the files that {@code --report} names, in the format of their extension. */
public final class ReportFiles {
  private static final int MAX_READ_BYTES = 64 << 20;
  private static final String CARRIED_REPORT = "id=\"data\">{\"report\":";

  private ReportFiles() {}

  /** Refuses before a run what could not be written after it. It leaves nothing behind. */
  public static void check(Path file) {
    formatOf(file);
    OutputFiles.checkWritable("--report", file);
  }

  /** A reader sees the old file or the whole new one, also when the disk is full. */
  public static void write(Path file, RunReport report) throws IOException {
    OutputFiles.replace(file, formatOf(file).render(report));
  }

  public static void write(Path file, CapacityReport report) throws IOException {
    OutputFiles.replace(file, formatOf(file).render(report));
  }

  /** Whether a RUN names a report. A script called nightly must not hide the run of that name. */
  public static boolean isFile(String run) {
    return ReportFormat.of(run).isPresent() || (run.contains("/") && Files.exists(Path.of(run)));
  }

  /** Reads a run's report back from its JSON or its HTML file. */
  public static RunReport read(Path file) {
    RunReport.Builder report = parse(file, RunReport.newBuilder());
    if (report.getFormatVersion() == 0 || report.getState().isEmpty()) {
      throw new BadInputException(
          file.toString(), "this is not a run's report; write one with --report run.json");
    }
    checkFormat(file, report.getFormatVersion());
    return Redaction.of(report.build());
  }

  /** The same for a search for capacity. Empty if the file holds something else. */
  public static Optional<CapacityReport> readCapacity(Path file) {
    CapacityReport.Builder report = parse(file, CapacityReport.newBuilder());
    if (report.getStepsCount() == 0) {
      return Optional.empty();
    }
    checkFormat(file, report.getFormatVersion());
    return Optional.of(Redaction.of(report.build()));
  }

  private static <B extends Message.Builder> B parse(Path file, B report) {
    String text = TextFiles.read(file, MAX_READ_BYTES).strip();
    int carried = text.startsWith("<") ? text.indexOf(CARRIED_REPORT) : -1;
    String json = carried < 0 ? text : text.substring(carried + CARRIED_REPORT.length());
    try {
      if (json.startsWith("{")) {
        ProtoJson.read(json, report);
      }
      return report;
    } catch (IOException e) {
      throw new BadInputException(file.toString(), String.valueOf(e.getMessage()));
    }
  }

  private static void checkFormat(Path file, int version) {
    if (version != Versions.REPORT_FORMAT) {
      throw new BadInputException(
          file.toString(), "its format " + version + " needs a newer loadctl");
    }
  }

  private static ReportFormat formatOf(Path file) {
    return ReportFormat.of(file.toString())
        .orElseThrow(
            () ->
                new BadInputException(
                    "--report " + file, "end its name in .json, .html, .csv or .xml (JUnit)"));
  }
}
