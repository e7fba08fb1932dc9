package io.loadctl.traffic.profile;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.logfile.DayOrders;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.logfile.LogClock;
import io.loadctl.traffic.logfile.TimeReader;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A table's column of times. Only their differences matter, so they need no zone. */
final class ExportTimes {
  private static final Duration DAY = Duration.ofDays(1);
  private static final Pattern DATE_ONLY =
      Pattern.compile(
          "\\d{4}([-/.])\\d\\d?\\1\\d\\d?|\\d\\d?([-/.])\\d\\d?\\2\\d{4}|\\w{3} \\d\\d?, \\d{4}|\\d\\d?[ -]\\p{L}{3}[ -]\\d{4}");
  private static final Pattern SHORT_YEAR =
      Pattern.compile("(?<date>\\d\\d?([/.])\\d\\d?\\2)(?<rest>\\d\\d,? .*)");

  private static final Pattern COMPACT_DATE =
      Pattern.compile("(20\\d\\d)(0[1-9]|1[0-2])([0-3]\\d)((?:\\d\\d){0,3})");

  /** A number of seconds from here on is a time since 1970, and no offset. */
  private static final long YEAR_2001 = 1_000_000_000;

  private final @Nullable Duration unit;

  /** With rows that are whole minutes apart, 08:30 can only be hours and minutes. */
  private final boolean wholeMinutes;

  private final DayOrder given;
  private final LogClock clock = new LogClock();
  private final List<Duration> monthFirst = new ArrayList<>();
  private final List<Duration> dayFirst = new ArrayList<>();
  private DayOrder order = DayOrder.AMBIGUOUS;
  private String question = "";
  private boolean hasDates;
  private boolean compact;
  private Duration midnights = Duration.ZERO;

  ExportTimes(TimeHeading heading, DayOrder given) {
    this.unit = heading.unit();
    this.wholeMinutes = heading.interval() != null && heading.interval().toMillis() % 60_000 == 0;
    this.given = given;
  }

  /** Whether the times are instants, and not offsets or times of day. */
  boolean hasDates() {
    return hasDates;
  }

  /** The cell as a date, with or without a time of day, or null. */
  static @Nullable FoundTime date(String cell) {
    String text = cell.replace('\u202f', ' ').replaceAll(" {2,}", " ");
    Matcher shortYear = SHORT_YEAR.matcher(text);
    text = shortYear.matches() ? shortYear.replaceFirst("${date}20${rest}") : text;
    byte[] bytes = (DATE_ONLY.matcher(text).matches() ? text + " 0:00" : text).getBytes(UTF_8);
    FoundTime found =
        bytes.length == 0 ? null : TimeReader.forTables().read(bytes, 0, bytes.length);
    return found != null && found.end() == bytes.length ? found : null;
  }

  void add(String written) {
    String cell = withSeparators(written);
    FoundTime date = date(cell);
    if (date == null || (date.month() == 0 && !cell.endsWith("M"))) {
      Duration time = withoutDate(cell);
      monthFirst.add(time);
      dayFirst.add(time);
      return;
    }
    hasDates |= date.month() > 0;
    if (date.order() == DayOrder.AMBIGUOUS) {
      question =
          question.isEmpty() && date.day() != date.month()
              ? DayOrders.question(cell, date)
              : question;
    } else if (date.order() != DayOrder.FIXED) {
      if (order != DayOrder.AMBIGUOUS && order != date.order()) {
        throw new BadInputException(
            "\"" + cell + "\" has day and month in another order than the rows before it");
      }
      order = date.order();
      DayOrders.requireAgreement(given, order);
    }
    monthFirst.add(instant(date));
    dayFirst.add(instant(date.withDayFirst()));
  }

  /**
   * All the times. Where no date shows whether 01/02 is in January, rows less than a day apart
   * settle it: in the wrong reading, midnight is a jump of a month.
   */
  List<Duration> all() {
    DayOrder known = order == DayOrder.AMBIGUOUS ? given : order;
    if (known != DayOrder.AMBIGUOUS || steps(monthFirst).equals(steps(dayFirst))) {
      return known == DayOrder.DAY_FIRST ? dayFirst : monthFirst;
    }
    for (List<Duration> reading : List.of(monthFirst, dayFirst)) {
      if (steps(reading).stream().allMatch(step -> step.abs().compareTo(DAY) < 0)) {
        return reading;
      }
    }
    throw new BadInputException(question);
  }

  /** If the first time is like 202601310800, the column holds dates, and not seconds. */
  private String withSeparators(String cell) {
    Matcher date = COMPACT_DATE.matcher(cell);
    compact |= monthFirst.isEmpty() && date.matches();
    if (!compact || !date.matches()) {
      return cell;
    }
    return date.group(1)
        + "-"
        + date.group(2)
        + "-"
        + date.group(3)
        + (date.group(4) + "000000").replaceFirst("(..)(..)(..).*", " $1:$2:$3");
  }

  private Duration instant(FoundTime date) {
    return Duration.ofNanos(
        date.year() == 0 ? clock.nanos(date) : date.wallNanos(date.year()) - date.zoneNanos());
  }

  private Duration withoutDate(String cell) {
    if (cell.matches("\\d{1,19}(\\.\\d{1,9})?")) {
      return ofNumber(new BigDecimal(cell));
    }
    if (cell.matches("\\d(\\.\\d+)?[Ee]\\+?\\d\\d")) {
      throw new BadInputException(
          "\"" + cell + "\" was rounded by a spreadsheet; save the column as whole numbers");
    }
    if (cell.matches("[3-5]\\d{4}\\.\\d{10,}")) {
      throw new BadInputException(
          "\""
              + cell
              + "\" is a spreadsheet's number for a date; format the column as date and time");
    }
    if (cell.matches("\\d+:\\d\\d") && !wholeMinutes) {
      throw new BadInputException("\"" + cell + "\" could be hours or minutes; write H:MM:SS");
    }
    if (cell.matches("\\d{1,4}:\\d\\d(:\\d\\d(\\.\\d{1,3})?)?")) {
      String full = cell.matches("\\d+:\\d\\d") ? cell + ":00" : cell;
      return pastMidnight(
          Durations.parse(full.replaceFirst(":", "h").replaceFirst(":", "m") + "s"));
    }
    if (cell.matches("[\\d. ]++([a-zA-Z]{1,3}[\\d. ]*+){1,6}")) {
      return Durations.parse(cell);
    }
    throw new BadInputException(
        "\""
            + cell
            + "\" is not a time; write it like 90, 1m30s, 08:00:00 or 2026-01-31T08:00:00Z");
  }

  /** A time since 1970 shows its unit by its size, also in a column called "minute". */
  private Duration ofNumber(BigDecimal number) {
    int digits = number.precision() - number.scale();
    boolean fine = unit != null && unit.toSeconds() == 0;
    boolean since1970 = digits >= 13 || (!fine && number.longValue() >= YEAR_2001);
    hasDates |= since1970;
    if (unit != null && (fine || !since1970)) {
      return Duration.ofMillis(number.multiply(BigDecimal.valueOf(unit.toNanos(), 6)).longValue());
    }
    require(digits < 13 || digits % 3 == 1, "\"" + number + "\" is too large for a time");
    return Duration.ofMillis(number.movePointRight(digits < 13 ? 3 : 13 - digits).longValue());
  }

  /** A clock that goes back by more than half a day has passed midnight. */
  private Duration pastMidnight(Duration clockTime) {
    if (!monthFirst.isEmpty()) {
      Duration back = monthFirst.get(monthFirst.size() - 1).minus(clockTime.plus(midnights));
      midnights = back.toHours() >= 12 && back.toHours() < 24 ? midnights.plus(DAY) : midnights;
    }
    return clockTime.plus(midnights);
  }

  private static List<Duration> steps(List<Duration> times) {
    return IntStream.range(1, times.size())
        .mapToObj(row -> times.get(row).minus(times.get(row - 1)))
        .toList();
  }
}
