package io.loadctl.traffic.profile;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.math.BigDecimal;
import java.time.Duration;
import java.time.LocalDateTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeParseException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.IntStream;

/**
 * A CSV file of times and rates. Each rate holds until the next row's time; the last row's holds as
 * long as the one before it, unless it is 0, which only marks the end.
 */
public final class RateTable {
  private final List<Duration> times = new ArrayList<>();
  private final List<String> rates = new ArrayList<>();
  private int timeColumn = 0;
  private int rateColumn = 1;
  private int width = 2;

  private RateTable() {}

  /** The table as {@code hold} shapes. */
  public static List<String> shapes(String csv) {
    RateTable table = new RateTable();
    List<CsvRow> rows = CsvRow.split(csv);
    for (CsvRow row : rows.subList(table.readHeader(rows), rows.size())) {
      BadInputException.check("line " + row.line(), () -> table.add(row));
    }
    return table.holds();
  }

  /** Passes over titles and the header, and answers with the first row of data. */
  private int readHeader(List<CsvRow> rows) {
    for (int at = 0; at < rows.size(); at++) {
      List<String> cells = rows.get(at).cells();
      int time = column(cells, "(time|t|seconds?|elapsed|offset|at|timestamp)([ _(].*)?");
      int rate = column(cells, "(rate|eps|mps|messages|sent)([ _(/].*)?");
      if (time >= 0 && rate >= 0) {
        timeColumn = time;
        rateColumn = rate;
        width = cells.size();
        return at + 1;
      }
    }
    return IntStream.range(0, rows.size())
        .filter(
            at ->
                rows.get(at).cells().size() > 1
                    && rows.get(at).cells().get(0).matches("-?\\.?\\d.*"))
        .findFirst()
        .orElse(rows.size());
  }

  private static int column(List<String> cells, String names) {
    return IntStream.range(0, cells.size())
        .filter(at -> cells.get(at).toLowerCase(Locale.ROOT).matches(names))
        .findFirst()
        .orElse(-1);
  }

  private void add(CsvRow row) {
    if (row.cells().size() > width || row.cells().size() <= Math.max(timeColumn, rateColumn)) {
      throw new BadInputException(
          "expected a time and a rate in "
              + width
              + " columns, but found "
              + row.cells().size()
              + "; quote a number that holds the separator, and name further columns in a header");
    }
    if (times.size() == Profiles.MAX_STAGES) {
      throw new BadInputException("more than the limit of 100,000 rows");
    }
    Duration time = time(row.number(timeColumn));
    if (!times.isEmpty() && time.compareTo(times.get(times.size() - 1)) <= 0) {
      throw new BadInputException("its time is not after the row before; sort the rows by time");
    }
    String rate = row.number(rateColumn);
    if (Rate.parse(rate).isMax()) {
      throw new BadInputException("a row needs a number, not max");
    }
    times.add(time);
    rates.add(rate.replace(",", ""));
  }

  /** Only differences between times matter, so clock times and dates need no zone. */
  private static Duration time(String cell) {
    if (cell.matches("\\d{1,12}(\\.\\d{1,9})?")) {
      return Duration.ofMillis(new BigDecimal(cell).movePointRight(3).longValue());
    }
    if (cell.matches("\\d{1,4}:\\d\\d:\\d\\d(\\.\\d{1,3})?")) {
      return Durations.parse(cell.replaceFirst(":", "h").replaceFirst(":", "m") + "s");
    }
    if (cell.matches("\\d+:\\d\\d")) {
      throw new BadInputException("\"" + cell + "\" could be hours or minutes; write H:MM:SS");
    }
    if (!cell.matches("\\d{4}-\\d\\d-\\d\\d[T ].*")) {
      return Durations.parse(cell);
    }
    try {
      String iso = cell.replace(' ', 'T');
      OffsetDateTime at =
          iso.matches(".*(Z|[+-]\\d\\d:\\d\\d)")
              ? OffsetDateTime.parse(iso)
              : LocalDateTime.parse(iso).atOffset(ZoneOffset.UTC);
      return Duration.ofMillis(at.toInstant().toEpochMilli());
    } catch (DateTimeParseException e) {
      throw new BadInputException(
          "\"" + cell + "\" is not a time; write it like 2026-01-31T08:00:00Z");
    }
  }

  private List<String> holds() {
    int last = times.size() - 1;
    if (last < 1) {
      throw new BadInputException(
          "expected at least two rows of time and rate, like 0,1000 and 60,0");
    }
    List<String> shapes = new ArrayList<>();
    for (int row = 0;
        row < last || (row == last && Rate.parse(rates.get(row)).perSecond() > 0);
        row++) {
      int from = Math.min(row, last - 1);
      Duration length = times.get(from + 1).minus(times.get(from));
      shapes.add("hold(" + rates.get(row) + ", " + Durations.format(length) + ")");
    }
    return shapes;
  }
}
