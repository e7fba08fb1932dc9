package io.loadctl.traffic.logfile;

import java.time.LocalDate;
import java.time.ZoneOffset;
import org.jspecify.annotations.Nullable;

/**
 * A time as a text spells it.
 *
 * @param start where it begins in the text
 * @param end where it ends
 * @param layout the directives of date(1) that spell another time in the same way
 * @param zone null if it names none
 * @param year 0 if it has none
 * @param month 0 if it has no date; {@code day} is then 0 too
 */
public record FoundTime(
    int start,
    int end,
    String layout,
    @Nullable ZoneOffset zone,
    int year,
    int month,
    int day,
    long nanosOfDay,
    DayOrder order) {
  public static final long DAY_NANOS = 86_400_000_000_000L;

  /** What a date says about the order of day and month in its file. */
  public enum DayOrder {
    /** The spelling leaves no doubt, as in 2026-01-31. */
    FIXED,
    /** 01/31/2026. */
    MONTH_FIRST,
    /** 31/01/2026. */
    DAY_FIRST,
    /** 01/02/2026, which is read with the month first. */
    AMBIGUOUS
  }

  /** An ambiguous date read with the day first; any other as it is. */
  public FoundTime withDayFirst() {
    return order == DayOrder.AMBIGUOUS ? withDayAndMonthSwapped(order) : this;
  }

  /** This time with no doubt left: an ambiguous date is read in the given order. */
  public FoundTime inOrder(DayOrder chosen) {
    FoundTime read = chosen == DayOrder.DAY_FIRST ? withDayFirst() : this;
    return order == DayOrder.FIXED
        ? this
        : new FoundTime(
            start, end, read.layout, zone, year, read.month, read.day, nanosOfDay, DayOrder.FIXED);
  }

  /**
   * How much later than the other this time is on the wall clock, whatever their zones. A missing
   * date or year is the one that brings them nearest.
   */
  public long nanosAfter(FoundTime other) {
    if (month == 0 || other.month == 0) {
      return Math.floorMod(nanosOfDay - other.nanosOfDay + DAY_NANOS / 2, DAY_NANOS)
          - DAY_NANOS / 2;
    }
    if (year != 0) {
      return other.year == 0
          ? -other.nanosAfter(this)
          : wallNanos(year) - other.wallNanos(other.year);
    }
    boolean leap = (month == 2 && day == 29) || (other.month == 2 && other.day == 29);
    int otherYear = other.year != 0 ? other.year : leap ? 2004 : 2002;
    int months = month - other.month;
    return wallNanos(otherYear + (months > 6 ? -1 : months < -6 ? 1 : 0))
        - other.wallNanos(otherYear);
  }

  FoundTime withDayAndMonthSwapped(DayOrder newOrder) {
    String swapped = layout.replaceFirst("(%-?)m(.)(%-?)d", "$1d$2$3m");
    return new FoundTime(
        start, end, swapped, zone, year, /* month= */ day, /* day= */ month, nanosOfDay, newOrder);
  }

  /** What the wall clock showed, in nanoseconds since 1970, if it was in this year. */
  public long wallNanos(int inYear) {
    return (LocalDate.of(inYear, month, 1).toEpochDay() + day - 1) * DAY_NANOS + nanosOfDay;
  }

  /** How far its zone is ahead of UTC; 0 if it names none. */
  public long zoneNanos() {
    return zone == null ? 0 : zone.getTotalSeconds() * 1_000_000_000L;
  }
}
