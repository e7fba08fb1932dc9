package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A CSV file of times and rates, written by hand or exported from Kibana, Grafana or Locust.
 *
 * <p>A rate holds until the next row's time; the last row's holds as long as the one before it,
 * unless it is 0, which only marks the end. A count is spread over its interval, and an interval
 * with no row or no value has no messages.
 */
public final class RateTable {
  private static final Set<String> NO_VALUE =
      Set.of("", "-", "null", "(null)", "(empty)", "nan", "n/a", "no data", "undefined");

  /** What Grafana adds to a formatted value. */
  private static final Pattern UNIT =
      Pattern.compile(" ?((req|ops|c|msg|rd|wr|evt|rec|rows|events|lines)/s|[cerm]ps)$");

  /** Rounded down at this place, the rates of 100,000 counts still add up to their total. */
  private static final int DECIMALS = 12;

  private final ExportHeader header;
  private final ExportTimes times;
  private final List<Integer> lines = new ArrayList<>();

  /** As a shape takes them; empty for a gap. */
  private final List<String> values = new ArrayList<>();

  /** Of the last row that was kept. */
  private String previousTime = "";

  /** Of the last row of Locust's, kept or not. */
  private String currentTime = "";

  private RateTable(ExportHeader header) {
    this.header = header;
    Duration interval = header.counts() ? header.interval() : null;
    this.times = new ExportTimes(interval != null && interval.toMillis() % 60_000 == 0);
  }

  /**
   * The table as {@code hold} shapes, with the rate in the column of this name, unless the name is
   * empty.
   */
  public static List<String> shapes(String csv, String column) {
    List<CsvRow> rows = CsvRow.split(csv);
    RateTable table = new RateTable(ExportHeader.of(rows, column.strip()));
    for (CsvRow row : rows.subList(table.header.firstRow(), rows.size())) {
      BadInputException.check("line " + row.line(), () -> table.add(row));
    }
    table.requireTotal();
    List<Duration> times = table.sortedTimes();
    return table.header.counts() ? table.spreadCounts(times) : table.holdRates(times);
  }

  private void add(CsvRow row) {
    List<String> cells = row.cells();
    if (cells.size() > header.width() || cells.size() <= header.timeColumn()) {
      throw new BadInputException(
          "expected a time and a rate in "
              + header.width()
              + " columns, but found "
              + cells.size()
              + "; quote a number that holds the separator, and name further columns in a header");
    }
    String time = row.number(cells.get(header.timeColumn()));
    if (header.totalsColumn() >= 0 && !isNewTotal(cells, time)) {
      return;
    }
    require(values.size() < Profiles.MAX_STAGES, "more than the limit of 100,000 rows");
    previousTime = time;
    times.add(time);
    values.add(value(row, cell(cells, header.rateColumn())));
    lines.add(row.line());
  }

  /** Locust has a row for each request's name and one for all, and may write a second twice. */
  private boolean isNewTotal(List<String> cells, String time) {
    String name = cell(cells, header.totalsColumn());
    if (name.isEmpty()) {
      throw new BadInputException(
          "its Name is empty; Locust names each request, and calls their sum Aggregated");
    }
    if (!time.equals(currentTime)) {
      requireTotal();
      currentTime = time;
    }
    return name.matches("Aggregated|Total") && !time.equals(previousTime);
  }

  private void requireTotal() {
    if (!currentTime.isEmpty() && !currentTime.equals(previousTime)) {
      throw new BadInputException(
          "no row of the time " + currentTime + " has the Name Aggregated, which holds the rate");
    }
  }

  private static String value(CsvRow row, String cell) {
    if (NO_VALUE.contains(cell.toLowerCase(Locale.ROOT))) {
      return "";
    }
    String number = row.number(UNIT.matcher(cell).replaceFirst("").replaceFirst(" ?Mil$", "M"));
    if (number.matches("\\d+\\.\\d{13,}|\\d(\\.\\d+)?[eE]-\\d\\d?")) {
      number = plain(new BigDecimal(number));
    }
    require(!Rate.parse(number).isMax(), "a row needs a number, not max");
    return number.replace(",", "");
  }

  /** Turns a table round that has its newest row first. */
  private List<Duration> sortedTimes() {
    List<Duration> sorted = new ArrayList<>(times.all());
    if (IntStream.range(1, sorted.size()).allMatch(row -> step(sorted, row - 1).isNegative())) {
      Stream.of(sorted, values, lines).forEach(Collections::reverse);
    }
    for (int row = 1; row < sorted.size(); row++) {
      Duration step = step(sorted, row - 1);
      if (step.isNegative() || step.isZero()) {
        throw new BadInputException(
            "line " + lines.get(row),
            "its time is not after the row before; "
                + (step.isZero()
                    ? "export one series only, with one row for each time"
                    : "sort the rows by time, and export in UTC if the clocks were changed"));
      }
    }
    return sorted;
  }

  private List<String> holdRates(List<Duration> times) {
    int first = 0;
    int last = times.size() - 1;
    while (first <= last && values.get(first).isEmpty()) {
      first++;
    }
    while (last >= first && values.get(last).isEmpty()) {
      last--;
    }
    requireRows(times.size() > 1 && first <= last);
    List<String> shapes = new ArrayList<>();
    for (int row = first; row <= last; row++) {
      if (values.get(row).isEmpty()) {
        throw new BadInputException(
            "line " + lines.get(row),
            "the series has a gap here, which could mean no messages or no measurement;"
                + " write 0 for none, or remove the row to keep the rate before it");
      }
      if (row < times.size() - 1 || Rate.parse(values.get(row)).perSecond() > 0) {
        Duration per = header.interval();
        String rate = per == null ? values.get(row) : perSecond(values.get(row), per);
        shapes.add(hold(rate, step(times, Math.min(row, times.size() - 2))));
      }
    }
    return shapes;
  }

  private List<String> spreadCounts(List<Duration> times) {
    requireRows(times.size() > (header.interval() == null ? 1 : 0));
    Duration interval =
        Objects.requireNonNullElseGet(
            header.interval(),
            () ->
                Collections.min(
                    IntStream.range(1, times.size())
                        .mapToObj(row -> step(times, row - 1))
                        .toList()));
    List<String> shapes = new ArrayList<>();
    for (int row = 0; row < times.size(); row++) {
      Duration step = row == times.size() - 1 ? interval : step(times, row);
      // A day has 23 hours when the clocks are put forward.
      Duration length = step.compareTo(interval) < 0 ? step : interval;
      shapes.add(
          hold(values.get(row).isEmpty() ? "0" : perSecond(values.get(row), length), length));
      if (!length.equals(step)) {
        shapes.add(hold("0", step.minus(length)));
      }
    }
    return shapes;
  }

  private static String perSecond(String amount, Duration length) {
    Rate rate = Rate.parse(amount);
    BigDecimal seconds = BigDecimal.valueOf(Math.max(1, length.toMillis()), 3);
    return plain(BigDecimal.valueOf(rate.perSecond()).divide(seconds, DECIMALS, RoundingMode.DOWN))
        + (rate.inBytes() ? "B" : "");
  }

  private static String plain(BigDecimal number) {
    return number.setScale(DECIMALS, RoundingMode.DOWN).stripTrailingZeros().toPlainString();
  }

  private static String hold(String rate, Duration length) {
    return "hold(" + rate + ", " + Durations.format(length) + ")";
  }

  private static Duration step(List<Duration> times, int from) {
    return times.get(from + 1).minus(times.get(from));
  }

  private static String cell(List<String> cells, int column) {
    return column < cells.size() ? cells.get(column) : "";
  }

  private static void requireRows(boolean enough) {
    require(enough, "expected at least two rows of time and rate, like 0,1000 and 60,0");
  }
}
