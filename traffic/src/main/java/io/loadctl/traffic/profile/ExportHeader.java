package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/**
 * Which columns of a table hold the time and the rate, and what its values mean.
 *
 * @param firstRow the first row of data
 * @param dateColumn the column of dates, where the times are only times of day, or -1
 * @param totalsColumn the column in which Locust marks the rows that add up the others, or -1
 */
record ExportHeader(
    int firstRow,
    int width,
    int timeColumn,
    int rateColumn,
    int dateColumn,
    TimeHeading timeHeading,
    ValueHeading valueHeading,
    int totalsColumn) {
  private static final String TIME = "(time|t|seconds?|elapsed|offset|at|timestamp)([ _(].*)?";
  private static final String EXPORTED_TIME = TIME + "|[@_]?(time|timestamp|date|datetime)\\b.*";
  private static final String RATE_NAMES = "rate|eps|mps|messages|sent";
  private static final String RATE = "(" + RATE_NAMES + ")([ _(/].*)?";
  private static final String LOCUST_RATE = "requests/s";
  private static final String UNIT_OF_TIME = "(minute|min|hour|day|millisecond|ms)s?";

  /** An unnamed index, and the lengths of the rows that Splunk adds. */
  private static final String NO_VALUES = "|_span(days)?";

  private static final int TITLE_ROWS = 100;
  private static final int NAMES_SHOWN = 12;

  /** Finds the header below any titles. {@code wanted} names the rate's column, or is empty. */
  static ExportHeader of(List<CsvRow> rows, String wanted) {
    int searched = Math.min(rows.size(), TITLE_ROWS);
    for (int at = 0; at < searched; at++) {
      List<String> names = rows.get(at).cells();
      int time = column(names, EXPORTED_TIME);
      int first = firstRow(rows, at);
      boolean dataFollows = time >= 0 && first < rows.size() && isData(rows.get(first), time);
      // Of two rows that could be the header, the lower one is, unless the upper names an interval.
      dataFollows &=
          first == at + 1
              || column(rows.get(at + 1).cells(), EXPORTED_TIME) < 0
              || (time >= 0 && names.get(time).contains(" per "));
      if (time >= 0 && (column(names, RATE) >= 0 || (dataFollows && names.size() > 1))) {
        return named(rows, at, column(names, TIME) < 0 ? time : column(names, TIME), wanted);
      }
    }
    int first =
        IntStream.range(0, rows.size())
            .filter(at -> rows.get(at).cells().size() > 1 && isData(rows.get(at), 0))
            .findFirst()
            .orElse(rows.size());
    while (first > 0 && isTimeAlone(rows.get(first - 1))) {
      first--;
    }
    if (first > 0 && first < rows.size()) {
      int header = first - (first > 1 && isUnits(rows.get(first - 1)) ? 2 : 1);
      List<String> names = rows.get(header).cells();
      if (names.size() > 1
          && (names.size() == rows.get(first).cells().size() || isTimeAlone(rows.get(first)))) {
        int time = dateColumn(rows.get(first), -1);
        return named(
            rows, header, Math.max(0, time < 0 ? column(names, UNIT_OF_TIME) : time), wanted);
      }
    }
    require(wanted.isEmpty(), "it has no header, so --shape-column cannot name a column");
    return new ExportHeader(first, 2, 0, 1, -1, TimeHeading.NONE, ValueHeading.NONE, -1);
  }

  private static ExportHeader named(List<CsvRow> rows, int at, int time, String wanted) {
    return BadInputException.at("line " + rows.get(at).line(), () -> read(rows, at, time, wanted));
  }

  private static ExportHeader read(List<CsvRow> rows, int at, int named, String wanted) {
    List<String> names = rows.get(at).cells();
    int first = firstRow(rows, at);
    int time = named;
    int date = -1;
    if (first < rows.size()) {
      CsvRow row = rows.get(first);
      int clock = column(row.cells(), "\\d\\d?:\\d\\d[\\d:.]*( [ap]m)?");
      date = clock < 0 ? -1 : dateColumn(row, clock);
      boolean split =
          date >= 0 && (named == date || named == clock) && !row.cells().get(date).contains(":");
      time = split ? clock : named;
      date = split ? date : -1;
    }
    int rate = rate(rows, at, List.of(time, date), wanted);
    List<String> units = first == at + 2 ? rows.get(at + 1).cells() : List.of();
    return new ExportHeader(
        first,
        names.size(),
        time,
        rate,
        date,
        TimeHeading.of(heading(names, units, time)),
        ValueHeading.of(heading(names, units, rate)),
        column(names, LOCUST_RATE) < 0 ? -1 : column(names, "name"));
  }

  private static String heading(List<String> names, List<String> units, int column) {
    return (names.get(column) + " " + (column < units.size() ? units.get(column) : "")).strip();
  }

  /** The first column in which this row has a date, or -1. */
  private static int dateColumn(CsvRow row, int except) {
    List<String> cells = row.cells();
    return IntStream.range(0, cells.size())
        .filter(at -> at != except && ExportTimes.date(cells.get(at)) != null)
        .findFirst()
        .orElse(-1);
  }

  /** The row after a header, or the one after that if a row of units comes between. */
  private static int firstRow(List<CsvRow> rows, int header) {
    boolean units =
        header + 1 < rows.size()
            && rows.get(header + 1).text().chars().noneMatch(c -> Character.isDigit(c) || c == '#');
    return header + (units ? 2 : 1);
  }

  private static int rate(List<CsvRow> rows, int at, List<Integer> times, String wanted) {
    List<String> names = rows.get(at).cells();
    List<Integer> others =
        IntStream.range(0, names.size()).filter(i -> !times.contains(i)).boxed().toList();
    require(!others.isEmpty(), "it has no column of values");
    if (!wanted.isEmpty()) {
      List<Integer> same =
          others.stream().filter(i -> names.get(i).equalsIgnoreCase(wanted)).toList();
      if (same.size() != 1) {
        throw new BadInputException(
            "%s named \"%s\"; it has %s"
                .formatted(
                    same.isEmpty() ? "no column of values is" : "several columns are",
                    wanted,
                    listed(names, others)));
      }
      return same.get(0);
    }
    for (String usual : List.of("rate", RATE_NAMES, RATE, LOCUST_RATE)) {
      List<Integer> alike = others.stream().filter(i -> matches(names.get(i), usual)).toList();
      if (alike.size() == 1) {
        return alike.get(0);
      }
    }
    List<Integer> numeric =
        withNumbers(
            rows.subList(at + 1, rows.size()),
            others.stream().filter(i -> !matches(names.get(i), NO_VALUES)).toList());
    if (numeric.size() > 1) {
      throw new BadInputException(
          "several columns could be the rate: "
              + listed(names, numeric)
              + "; name one with --shape-column");
    }
    return numeric.isEmpty() ? others.get(0) : numeric.get(0);
  }

  private static List<Integer> withNumbers(List<CsvRow> data, List<Integer> columns) {
    BitSet numeric = new BitSet();
    for (CsvRow row : data) {
      List<String> cells = row.cells();
      for (int i = 0; i < cells.size(); i++) {
        numeric.set(i, numeric.get(i) || beginsLikeNumber(cells.get(i)));
      }
    }
    return columns.stream().filter(numeric::get).toList();
  }

  private static boolean isData(CsvRow row, int time) {
    List<String> cells = row.cells();
    return time < cells.size()
        && (beginsLikeNumber(cells.get(time)) || ExportTimes.date(cells.get(time)) != null);
  }

  private static boolean isUnits(CsvRow row) {
    return row.cells().stream().allMatch(cell -> cell.matches("-?|[(\\[]\\D*[)\\]]"));
  }

  /** A row whose value is empty is no title. */
  private static boolean isTimeAlone(CsvRow row) {
    List<String> cells = row.cells();
    return cells.size() == 1
        && (cells.get(0).matches("\\d[\\d.:hms]*") || ExportTimes.date(cells.get(0)) != null);
  }

  private static boolean beginsLikeNumber(String cell) {
    int at = cell.startsWith("-") ? 1 : 0;
    at += cell.startsWith(".", at) ? 1 : 0;
    return at < cell.length() && Character.isDigit(cell.charAt(at));
  }

  private static int column(List<String> names, String pattern) {
    return IntStream.range(0, names.size())
        .filter(at -> matches(names.get(at), pattern))
        .findFirst()
        .orElse(-1);
  }

  private static boolean matches(String name, String pattern) {
    return name.toLowerCase(Locale.ROOT).matches(pattern);
  }

  private static String listed(List<String> names, List<Integer> columns) {
    return columns.stream()
            .limit(NAMES_SHOWN)
            .map(i -> '"' + names.get(i) + '"')
            .collect(Collectors.joining(", "))
        + (columns.size() > NAMES_SHOWN ? " and more" : "");
  }
}
