import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** Prints a module's line coverage, which JaCoCo only writes to files. */
final class PrintCoverage {
  /** Takes the module's name and its build directory. */
  public static void main(String[] arguments) throws IOException {
    Path build = Path.of(arguments[1]);
    Path table = build.resolve("site/jacoco/jacoco.csv");
    // Each test JVM appends to this file, so the next build would count this one's tests too.
    if (!Files.deleteIfExists(build.resolve("jacoco.exec")) || !Files.exists(table)) {
      return;
    }
    List<List<String>> rows =
        Files.readAllLines(table).stream().map(row -> List.of(row.split(","))).toList();
    long covered = sum(rows, "LINE_COVERED");
    long lines = covered + sum(rows, "LINE_MISSED");
    if (lines > 0) {
      System.out.println(
          String.format(
              Locale.ROOT,
              "Line coverage of %s: %.1f%% (%,d of %,d), see %s",
              arguments[0],
              100.0 * covered / lines,
              covered,
              lines,
              table.resolveSibling("index.html")));
    }
  }

  private static long sum(List<List<String>> rows, String heading) {
    int column = rows.get(0).indexOf(heading);
    return rows.stream().skip(1).mapToLong(row -> Long.parseLong(row.get(column))).sum();
  }
}
