package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.Amounts;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * A CSV file of times and rates, written by hand or exported from a dashboard or a database.
 *
 * <p>A rate holds until the next row's time; the last row's holds as long as the one before it,
 * unless it is 0, which only marks the end. A count is spread over its interval, and an interval
 * with no row or no value has no messages.
 */
public final class RateTable {
  /** What a table's values are. */
  public enum Values {
    COUNTS,
    RATES,
    UNKNOWN;

    /** The value of --shape-values, which may be empty. */
    public static Values parse(String word) {
      return switch (word) {
        case "" -> UNKNOWN;
        case "counts" -> COUNTS;
        case "rates" -> RATES;
        default ->
            throw new BadInputException(
                "--shape-values", Suggestions.unknown("value", word, List.of("counts", "rates")));
      };
    }
  }

  /**
   * What the user says about a table, after --shape-column, --shape-values and --date-order.
   *
   * @param column the name of the column of values, or empty
   */
  public record Options(String column, Values values, DayOrder dayOrder) {}

  private static final String TOO_FEW_ROWS =
      "expected at least two rows of time and rate, like 0,1000 and 60,0";
  private static final Duration SECOND = Duration.ofSeconds(1);

  private final ExportHeader header;
  private final ExportTimes times;
  private final List<Integer> lines = new ArrayList<>();

  private final List<ExportValue> values = new ArrayList<>();

  /** What Locust calls the sum of its requests; before its version 1, that was Total. */
  private final String locustSum;

  /** Of the last row that was kept. */
  private String previousTime = "";

  /** Of the last row of Locust's, kept or not. */
  private String currentTime = "";

  private RateTable(ExportHeader header, DayOrder dayOrder, List<CsvRow> data) {
    this.header = header;
    this.times = new ExportTimes(header.timeHeading(), dayOrder);
    int names = header.totalsColumn();
    boolean old =
        names >= 0
            && data.stream().noneMatch(row -> cell(row.cells(), names).equals("Aggregated"))
            && data.stream().anyMatch(row -> cell(row.cells(), names).equals("Total"));
    this.locustSum = old ? "Total" : "Aggregated";
  }

  /** The table as {@code hold} shapes. */
  public static List<String> shapes(String csv, Options options) {
    List<CsvRow> rows = CsvRow.split(csv);
    ExportHeader header = ExportHeader.of(rows, options.column.strip());
    List<CsvRow> data = rows.subList(header.firstRow(), rows.size());
    RateTable table = new RateTable(header, options.dayOrder, data);
    for (CsvRow row : data) {
      if (!row.equals(data.get(data.size() - 1)) || !table.isUnnamedSum(row)) {
        BadInputException.check("line " + row.line(), () -> table.add(row));
      }
    }
    table.requireTotal();
    List<Duration> times = table.sortedTimes();
    return switch (table.meaning(options.values)) {
      case COUNTS -> table.spreadCounts(times);
      case RATES -> table.holdRates(times, "");
      case UNKNOWN -> table.eitherWay(times);
    };
  }

  /** SQL's ROLLUP ends a table with a sum that has no time. */
  private boolean isUnnamedSum(CsvRow row) {
    List<String> cells = row.cells();
    double sum = values.stream().mapToDouble(ExportValue::number).sum();
    return cell(cells, header.timeColumn()).matches("(?i)|null")
        && Amounts.decimal(cell(cells, header.rateColumn()))
            .filter(value -> value.multiply(header.valueHeading().scale()).doubleValue() == sum)
            .isPresent();
  }

  /** What the headings, the cells' units and the user say, who must all agree. */
  private Values meaning(Values given) {
    ValueHeading heading = header.valueHeading();
    Values said = heading.values();
    Duration cellsPer =
        values.stream().map(ExportValue::per).filter(Objects::nonNull).findFirst().orElse(null);
    if (cellsPer != null) {
      require(
          heading.per() == null ? said != Values.COUNTS : heading.per().equals(cellsPer),
          "the heading \""
              + heading.text()
              + "\" and the unit of its values disagree; correct the heading, or export the values without a unit");
      said = Values.RATES;
    }
    if (said != Values.UNKNOWN) {
      require(
          given == Values.UNKNOWN || given == said,
          "the column \"%s\" says that it holds %s; leave out --shape-values, or correct the file"
              .formatted(heading.text(), said.name().toLowerCase(Locale.ROOT)));
      return said;
    }
    if (given != Values.UNKNOWN) {
      return given;
    }
    if (header.timeHeading().impliesCounts() && !heading.derived()) {
      return Values.COUNTS;
    }
    // Offsets and rates with no header are this tool's own format. Dates come from an export.
    return heading.equals(ValueHeading.NONE) && !times.hasDates() ? Values.RATES : Values.UNKNOWN;
  }

  /** With a row for each second, counts and rates are the same. */
  private List<String> eitherWay(List<Duration> times) {
    List<String> rates = holdRates(times, "; if the values are counts, add --shape-values counts");
    for (int row = 0; row + 1 < times.size(); row++) {
      if (!step(times, row).equals(SECOND)) {
        String name = header.valueHeading().text();
        throw new BadInputException(
            "line " + lines.get(row),
            "%s whether %s is a count for the row's %s or a rate per second; add --shape-values counts or --shape-values rates"
                .formatted(
                    name.isEmpty()
                        ? "no heading says"
                        : "the heading \"" + name + "\" does not say",
                    values.get(row).amount(),
                    Durations.format(step(times, row))));
      }
    }
    return rates;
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
    if (CsvRow.isSumName(time)) {
      return;
    }
    if (header.totalsColumn() >= 0 && !isNewTotal(cells, time)) {
      return;
    }
    require(values.size() < Profiles.MAX_STAGES, "more than the limit of 100,000 rows");
    previousTime = time;
    times.add(header.dateColumn() < 0 ? time : cell(cells, header.dateColumn()) + " " + time);
    values.add(ExportValue.of(row, cell(cells, header.rateColumn()), header.valueHeading()));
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
    return name.equals(locustSum) && !time.equals(previousTime);
  }

  private void requireTotal() {
    if (!currentTime.isEmpty() && !currentTime.equals(previousTime)) {
      throw new BadInputException(
          "no row of the time " + currentTime + " has the Name Aggregated, which holds the rate");
    }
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

  /** Rows with no value at the end only mark the end. */
  private List<String> holdRates(List<Duration> times, String otherAdvice) {
    int last = times.size() - 1;
    while (last >= 0 && values.get(last).isGap()) {
      last--;
    }
    require(times.size() > 1 && last >= 0, TOO_FEW_ROWS);
    Duration per = Objects.requireNonNullElse(header.valueHeading().per(), SECOND);
    List<String> shapes = new ArrayList<>();
    for (int row = 0; row <= last; row++) {
      ExportValue value = values.get(row);
      if (value.isGap()) {
        throw new BadInputException(
            "line " + lines.get(row),
            "the series has a gap here, which could mean no messages or no measurement;"
                + " write 0 for none, or remove the row to "
                + (row == 0 ? "begin later" : "keep the rate before it")
                + otherAdvice);
      }
      if (row < times.size() - 1 || value.number() > 0) {
        String rate = value.spreadOver(Objects.requireNonNullElse(value.per(), per));
        shapes.add(hold(rate, step(times, Math.min(row, times.size() - 2))));
      }
    }
    return shapes;
  }

  /**
   * A count may be for another time than its row's: count_over_time(...[5m]) in rows of a minute
   * counts each message five times.
   */
  private List<String> spreadCounts(List<Duration> times) {
    Duration per = header.valueHeading().per();
    Duration interval = header.timeHeading().interval();
    if (interval == null) {
      interval =
          IntStream.range(1, times.size())
              .mapToObj(row -> step(times, row - 1))
              .min(Comparator.naturalOrder())
              .orElse(per);
    }
    if (interval == null || times.isEmpty()) {
      throw new BadInputException(TOO_FEW_ROWS);
    }
    List<String> shapes = new ArrayList<>();
    for (int row = 0; row < times.size(); row++) {
      Duration step = row == times.size() - 1 ? interval : step(times, row);
      // A day has 23 hours when the clocks are put forward.
      Duration length = step.compareTo(interval) < 0 ? step : interval;
      shapes.add(hold(values.get(row).spreadOver(per == null ? length : per), length));
      if (!length.equals(step)) {
        shapes.add(hold("0", step.minus(length)));
      }
    }
    return shapes;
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
}
