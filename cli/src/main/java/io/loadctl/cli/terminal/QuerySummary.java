package io.loadctl.cli.terminal;

import static io.loadctl.cli.terminal.Figures.count;

import io.loadctl.proto.v1.QueryRow;
import io.loadctl.proto.v1.RunReport;
import java.util.StringJoiner;

/** The summary's lines on the search load. */
final class QuerySummary {
  private QuerySummary() {}

  static void write(SummaryLines lines, RunReport report) {
    int widest =
        report.getQueriesList().stream().mapToInt(row -> row.getName().length()).max().orElse(0);
    String label = "queries";
    for (QueryRow row : report.getQueriesList()) {
      StringJoiner parts = new StringJoiner("   ");
      parts.add(row.getName() + " ".repeat(widest - row.getName().length()));
      if (row.hasLatencyMs()) {
        parts.add(SummaryLines.percentiles(row.getLatencyMs()));
      }
      if (row.getFailed() > 0) {
        parts.add(count(row.getFailed()) + " failed");
      }
      if (row.getWrong() > 0) {
        parts.add(count(row.getWrong()) + " wrong");
      }
      lines.figure(label, row.getPlanned(), parts.toString());
      label = "";
    }
  }
}
