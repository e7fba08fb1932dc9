package io.loadctl.cli.check;

import io.loadctl.cli.terminal.Figures;

/** The line that shows how far the reading of one place has come. */
final class ReadingBar {
  private static final int WIDTH = 20;

  private ReadingBar() {}

  /** Without a size, as for a pipe or a store, the run's messages are the measure. */
  static String line(String place, long bytes, long bytesInAll, long found, long expected) {
    double part =
        bytesInAll > 0 ? (double) bytes / bytesInAll : (double) found / Math.max(1, expected);
    int percent = (int) Math.min(100, 100 * part);
    int filled = percent * WIDTH / 100;
    return "[%s%s] %3d%%  %s%s found  %s"
        .formatted(
            "#".repeat(filled),
            "-".repeat(WIDTH - filled),
            percent,
            bytes > 0 ? Figures.bytes((double) bytes) + " read  " : "",
            Figures.count(found),
            Figures.printable(place));
  }
}
