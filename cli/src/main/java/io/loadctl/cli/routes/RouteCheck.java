package io.loadctl.cli.routes;

import io.loadctl.coordinator.report.Wording;
import io.loadctl.observer.file.LineCounter;
import io.loadctl.proto.v1.RouteRow;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.ThresholdResult;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.TextFiles;
import io.loadctl.traffic.routing.SyslogConf;
import io.loadctl.traffic.routing.SyslogRoute;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;

/**
 * {@code --check-routes}: compares the lines that each file action gains during a run with the
 * prediction. The files are read on this host.
 */
public final class RouteCheck {
  private static final String RULE = "routes==expected";
  private static final Duration POLL = Duration.ofMillis(100);
  // Once every file has its lines, this long is left for lines that should not come.
  private static final Duration SETTLE = Duration.ofSeconds(1);

  private final SyslogConf conf;
  private final Map<String, LineCounter> files = new LinkedHashMap<>();

  private RouteCheck(SyslogConf conf) {
    this.conf = conf;
  }

  /** Notes where each file ends now. Call it before the first message is sent. */
  public static RouteCheck before(SyslogConf conf) {
    RouteCheck check = new RouteCheck(conf);
    for (SyslogRoute route : conf.routes()) {
      try {
        if (isPlainFile(route.action())) {
          check.files.put(route.action(), new LineCounter(Path.of(route.action())));
        }
      } catch (IOException e) {
        check.release();
        throw new BadInputException(
            "--check-routes", "cannot read " + route.action() + ": " + TextFiles.reason(e));
      }
    }
    if (check.files.isEmpty()) {
      throw new BadInputException(
          "--check-routes", "no rule writes to a plain file, so there is nothing to compare");
    }
    return check;
  }

  /**
   * Waits until the files have their lines, or none that lacks lines has grown for {@code drain},
   * and returns the report with the counts and one more threshold.
   */
  public RunReport after(RunReport report, Duration drain) {
    try {
      List<RouteRow> expected = conf.expected(report.getPrioritiesMap());
      List<RouteRow> rows = measure(expected);
      long missing = missing(rows);
      long lastProgress = System.nanoTime();
      while (System.nanoTime() - lastProgress < (missing > 0 ? drain : SETTLE).toNanos()
          && !Thread.currentThread().isInterrupted()) {
        LockSupport.parkNanos(POLL.toNanos());
        rows = measure(expected);
        if (missing(rows) < missing) {
          missing = missing(rows);
          lastProgress = System.nanoTime();
        }
      }
      return judged(report, rows);
    } finally {
      release();
    }
  }

  private List<RouteRow> measure(List<RouteRow> expected) {
    List<RouteRow> rows = new ArrayList<>();
    for (RouteRow row : expected) {
      LineCounter file = files.get(row.getAction());
      try {
        rows.add(file == null ? row : row.toBuilder().setActual(file.gained()).build());
      } catch (IOException unreadable) {
        // Without a count the row fails the check, and the verdict says why.
        rows.add(row);
      }
    }
    return rows;
  }

  private static long missing(List<RouteRow> rows) {
    return rows.stream()
        .filter(RouteRow::hasActual)
        .mapToLong(row -> Math.max(0, row.getExpected() - row.getActual()))
        .sum();
  }

  private RunReport judged(RunReport report, List<RouteRow> rows) {
    List<RouteRow> wrong =
        rows.stream()
            .filter(row -> files.containsKey(row.getAction()))
            .filter(row -> !row.hasActual() || row.getActual() != row.getExpected())
            .toList();
    String detail =
        wrong.isEmpty()
            ? files.size() + " of " + files.size() + " files as predicted"
            : difference(wrong.get(0))
                + (wrong.size() > 1 ? "; " + wrong.size() + " files differ" : "");
    RunReport.Builder checked = report.toBuilder().clearRoutes().addAllRoutes(rows);
    checked.addThresholds(
        ThresholdResult.newBuilder()
            .setRule(RULE)
            .setValue(wrong.size())
            .setPassed(wrong.isEmpty())
            .setDetail(detail));
    if (!wrong.isEmpty()) {
      String problem = "messages were not routed as predicted: " + detail;
      checked.setPassed(false).clearUnjudged().setVerdict(Wording.verdictWith(report, problem));
    }
    return checked.build();
  }

  private static String difference(RouteRow row) {
    return row.hasActual()
        ? String.format(
            Locale.ROOT,
            "%s gained %,d lines, not %,d",
            row.getAction(),
            row.getActual(),
            row.getExpected())
        : row.getAction() + " cannot be read";
  }

  private static boolean isPlainFile(String action) {
    try {
      Path path = Path.of(action);
      return path.isAbsolute()
          && (Files.exists(path) ? Files.isRegularFile(path) : !path.startsWith("/dev"));
    } catch (InvalidPathException e) {
      return false;
    }
  }

  private void release() {
    files.values().forEach(LineCounter::close);
  }
}
