package io.loadctl.coordinator.export;

import static java.util.stream.Collectors.joining;

import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.csv.CSVFormat;

/** Rows as CSV. The columns are the rows' fields, and what is unknown is an empty cell. */
final class Csv {
  /** A negative number is no formula. Some spreadsheets also begin a cell after a semicolon. */
  private static final Pattern FORMULA_START =
      Pattern.compile("^(?=[\\t\\r\\n])|(?:^|(?<=;))(?=\\s*[=+\\-@])(?!-\\d+(\\.\\d+)?\\z)");

  private Csv() {}

  static String of(List<String> columns, List<Map<String, String>> rows) {
    Stream<Stream<String>> values =
        rows.stream().map(row -> columns.stream().map(column -> row.getOrDefault(column, "")));
    return line(columns.stream()) + values.map(Csv::line).collect(joining());
  }

  /** Quotes alone do not stop a spreadsheet from running a formula; a leading apostrophe does. */
  private static String line(Stream<String> cells) {
    Object[] safe = cells.map(cell -> FORMULA_START.matcher(cell).replaceAll("'")).toArray();
    return CSVFormat.RFC4180.format(safe) + "\n";
  }
}
