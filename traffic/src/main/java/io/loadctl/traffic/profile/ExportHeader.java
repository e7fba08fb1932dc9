package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * Which columns of a table hold the time and the rate, and what its values mean.
 *
 * @param firstRow the first row of data
 * @param counts each value is a number of messages in its row's interval, and not a rate
 * @param interval the time that a value is counted or measured over, where a heading names one
 * @param totalsColumn the column in which Locust marks the rows that add up the others, or -1
 */
record ExportHeader(
    int firstRow,
    int width,
    int timeColumn,
    int rateColumn,
    boolean counts,
    @Nullable Duration interval,
    int totalsColumn) {
  private static final String TIME = "(time|t|seconds?|elapsed|offset|at|timestamp)([ _(].*)?";
  private static final String EXPORTED_TIME = TIME + "|[@_]?(time|timestamp|date|datetime)\\b.*";
  private static final String RATE = "(rate|eps|mps|messages|sent)([ _(/].*)?";
  private static final String LOCUST_RATE = "requests/s";
  private static final String COUNT = "count|count ?\\(\\)|count of .*|doc_count";
  private static final Pattern PER =
      Pattern.compile(
          "(?:[ _(]per[ _]|/)(\\d{1,6})? ?(milliseconds?|ms|seconds?|secs?|s|minutes?|mins?|m|hours?|h|days?|d|weeks?|w)\\)?$");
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
              || (time >= 0 && per(names.get(time)) != null);
      if (time >= 0 && (column(names, RATE) >= 0 || (dataFollows && names.size() > 1))) {
        return named(rows, at, column(names, TIME) < 0 ? time : column(names, TIME), wanted);
      }
    }
    int first =
        IntStream.range(0, rows.size())
            .filter(at -> rows.get(at).cells().size() > 1 && isData(rows.get(at), 0))
            .findFirst()
            .orElse(rows.size());
    if (first > 0 && first < rows.size()) {
      int width = rows.get(first - 1).cells().size();
      if (width > 1 && width == rows.get(first).cells().size()) {
        return named(rows, first - 1, 0, wanted);
      }
    }
    require(wanted.isEmpty(), "it has no header, so --shape-column cannot name a column");
    return new ExportHeader(first, 2, 0, 1, false, null, -1);
  }

  private static ExportHeader named(List<CsvRow> rows, int at, int time, String wanted) {
    List<String> names = rows.get(at).cells();
    int rate =
        BadInputException.at("line " + rows.get(at).line(), () -> rate(rows, at, time, wanted));
    Duration perRow = per(names.get(time));
    Duration perValue = per(names.get(rate));
    boolean counts = perValue == null && (perRow != null || matches(names.get(rate), COUNT));
    if (perValue == null && matches(names.get(time), ".* per (\\d+ )?(month|quarter|year)s?")) {
      throw new BadInputException("months differ in length; export it per week or less");
    }
    int totals = column(names, LOCUST_RATE) < 0 ? -1 : column(names, "name");
    return new ExportHeader(
        firstRow(rows, at), names.size(), time, rate, counts, counts ? perRow : perValue, totals);
  }

  /** The row after a header, or the one after that if a row of units comes between. */
  private static int firstRow(List<CsvRow> rows, int header) {
    boolean units =
        header + 1 < rows.size()
            && rows.get(header + 1).text().chars().noneMatch(c -> Character.isDigit(c) || c == '#');
    return header + (units ? 2 : 1);
  }

  private static int rate(List<CsvRow> rows, int at, int time, String wanted) {
    List<String> names = rows.get(at).cells();
    List<Integer> others = IntStream.range(0, names.size()).filter(i -> i != time).boxed().toList();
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
    int usual = column(names, column(names, RATE) < 0 ? LOCUST_RATE : RATE);
    if (usual >= 0 && usual != time) {
      return usual;
    }
    List<Integer> numeric = withNumbers(rows.subList(at + 1, rows.size()), others);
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

  /** The interval in a heading such as {@code @timestamp per 30 seconds} or {@code lines/min}. */
  private static @Nullable Duration per(String heading) {
    Matcher per = PER.matcher(heading.toLowerCase(Locale.ROOT));
    if (!per.find()) {
      return null;
    }
    String unit =
        per.group(2).startsWith("mil") || per.group(2).equals("ms")
            ? "ms"
            : per.group(2).substring(0, 1);
    Duration one = Durations.parse(unit.equals("w") ? "7d" : "1" + unit);
    return one.multipliedBy(per.group(1) == null ? 1 : Math.max(1, Long.parseLong(per.group(1))));
  }

  private static boolean isData(CsvRow row, int time) {
    List<String> cells = row.cells();
    return time < cells.size()
        && (beginsLikeNumber(cells.get(time)) || ExportTimes.date(cells.get(time)) != null);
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
