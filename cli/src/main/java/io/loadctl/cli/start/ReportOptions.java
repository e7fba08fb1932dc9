package io.loadctl.cli.start;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.cli.terminal.Summary;
import io.loadctl.coordinator.export.ReportFiles;
import io.loadctl.proto.RunState;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import picocli.CommandLine.Option;

/** The mixin for commands that end with a run's report. */
public final class ReportOptions {
  @Option(
      names = "--report",
      paramLabel = "FILE",
      description =
          "Also write the report to this .json, .html, .csv or .xml (JUnit) file. Repeatable.")
  private List<Path> files = new ArrayList<>();

  /** Refuses a file that cannot be written, before a run whose report would have nowhere to go. */
  public void check() {
    files.forEach(ReportFiles::check);
  }

  /** The same, and refuses a file that the run itself uses. */
  public void check(UnresolvedRun unresolved) {
    check();
    unresolved.checkOutputs(files);
  }

  /** Prints and writes the report, and answers whether every file was written. */
  public boolean publish(RunReport report, boolean json, PrintStream out) {
    out.print(json ? ProtoJson.write(report) + "\n" : Summary.of(report));
    out.flush();
    boolean written = true;
    for (Path file : files) {
      try {
        ReportFiles.write(file, report);
      } catch (IOException | BadInputException e) {
        System.err.println("error: " + e.getMessage());
        written = false;
      }
    }
    return written;
  }

  /** Publishes the end of a run, and answers with the command's exit code. */
  public int conclude(Outcome outcome, boolean json, PrintStream out) {
    boolean written = publish(outcome.report(), json, out);
    if (RunState.of(outcome.report()) == RunState.FAILED) {
      System.err.println("error: " + Figures.printable(outcome.report().getVerdict()));
    }
    return written || outcome.interrupted() ? outcome.exitCode() : ExitCode.FAILED;
  }

  boolean isSet() {
    return !files.isEmpty();
  }
}
