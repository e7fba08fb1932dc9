package io.loadctl.cli.imitate;

import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.TimelineRow;
import java.io.PrintStream;
import java.math.BigDecimal;
import java.math.MathContext;
import java.util.Locale;
import picocli.CommandLine.Option;

/** The lines that loggen prints and scripts read, with the flags that choose them. */
final class LoggenOutput {
  @Option(
      names = {"-C", "--csv"},
      description = "Print the progress as CSV.")
  private boolean csv;

  @Option(
      names = {"-Q", "--quiet"},
      description = "Print only the last line.")
  private boolean quiet;

  private long printedCount;
  private long printedSeconds;

  /** As in loggen, the heading goes to standard output and the rows to standard error. */
  void begin(PrintStream out) {
    if (csv) {
      out.println("ThreadId;Time;Rate;Count");
    }
  }

  /** Prints a line for the newest interval that every agent has had time to report. */
  void progress(RunReport snapshot) {
    int step = Math.max(1, snapshot.getTimelineStepS());
    long count = 0;
    long end = 0;
    double rate = 0;
    for (TimelineRow row : snapshot.getTimelineList()) {
      if (row.getT() + step + 1 <= snapshot.getDurationS()) {
        count += row.getSent();
        end = row.getT() + step;
        rate = (double) row.getSent() / step;
      }
    }
    if (end <= printedSeconds) {
      return;
    }
    printedSeconds = end;
    if (csv) {
      row((double) end, rate, count);
    } else if (!quiet) {
      System.err.printf(Locale.ROOT, "count=%d, rate = %.2f msg/sec%n", count, rate);
    }
    printedCount = count;
  }

  void ended(RunReport report) {
    long count = report.getTotals().getSent();
    long bytes = report.getTotals().getBytes();
    double seconds = RunEnding.sendingSeconds(report);
    double perSecond = seconds > 0 ? 1 / seconds : 0;
    double rest = seconds - (double) printedSeconds;
    if (csv && rest > 0) {
      row(seconds, (double) (count - printedCount) / rest, count);
    }
    System.err.printf(
        Locale.ROOT,
        "average rate = %.2f msg/sec, count=%d, time=%s, (average) msg size=%d,"
            + " bandwidth=%.2f kB/sec%n",
        (double) count * perSecond,
        count,
        new BigDecimal(seconds, new MathContext(6)).stripTrailingZeros().toPlainString(),
        count == 0 ? 0 : bytes / count,
        (double) bytes * perSecond / 1024);
  }

  private static void row(double seconds, double rate, long count) {
    System.err.printf(Locale.ROOT, "0;%.6f;%.2f;%d%n", seconds, rate, count);
  }
}
