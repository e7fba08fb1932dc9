package io.loadctl.traffic.logfile;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import java.time.LocalDate;
import java.time.format.DateTimeFormatter;
import java.util.List;
import java.util.Locale;

/** The flag --date-order, which says how to read 01/02/2026 in a file that does not show it. */
public final class DayOrders {
  private DayOrders() {}

  /** AMBIGUOUS for an empty value. */
  public static DayOrder parse(String value) {
    return switch (value) {
      case "" -> DayOrder.AMBIGUOUS;
      case "day-first" -> DayOrder.DAY_FIRST;
      case "month-first" -> DayOrder.MONTH_FIRST;
      default ->
          throw new BadInputException(
              "--date-order",
              Suggestions.unknown("value", value, List.of("day-first", "month-first")));
    };
  }

  /** Names both readings of an ambiguous date, and how to choose. */
  public static String question(String written, FoundTime date) {
    return "\"%s\" could have the day or the month first; add --date-order day-first for %s, or --date-order month-first for %s"
        .formatted(written, inWords(date.withDayFirst()), inWords(date));
  }

  /** Refuses a flag that the file's own dates contradict. */
  public static void requireAgreement(DayOrder given, DayOrder shown) {
    require(
        given == DayOrder.AMBIGUOUS || given == shown,
        "its dates have the "
            + (shown == DayOrder.DAY_FIRST ? "day" : "month")
            + " first; leave out --date-order");
  }

  private static String inWords(FoundTime date) {
    return LocalDate.of(date.year(), date.month(), date.day())
        .format(DateTimeFormatter.ofPattern("d MMMM", Locale.ENGLISH));
  }
}
