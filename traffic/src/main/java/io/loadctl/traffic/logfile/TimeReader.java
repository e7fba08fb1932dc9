package io.loadctl.traffic.logfile;

import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import java.time.LocalDate;
import java.time.Month;
import java.time.Year;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Reads the time that begins at a given place of a text. One thread may use it. */
public final class TimeReader {
  /**
   * Y is a year, y one of two digits, m a month and d a day; x is a month or a day; b and a are the
   * English names of a month and a weekday; e is a day after spaces; T is a time of day; z is an
   * optional zone, and Z a zone's name; _ is a T, a space or itself. Of two that begin alike, the
   * longer comes first.
   */
  private static final List<String> WITH_A_DIGIT_FIRST =
      List.of(
          "Y-m-d_Tz",
          "Y/m/d_Tz",
          "Y.m.d_Tz",
          "Y-b-d Tz",
          "Y be Tz",
          "d/b/Y:Tz",
          "d/b/Y Tz",
          "d-b-Y Tz",
          "d b Y Tz",
          "d b Y, Tz",
          "d.m.Y Tz",
          "d.m.Y, Tz",
          "x/x/Y Tz",
          "x/x/Y, Tz",
          "x-x-Y Tz",
          "Ymd_Tz",
          "Ymd-Tz",
          "ymd T",
          "ymd  T",
          "m-d T",
          "T");

  private static final List<String> WITH_A_NAME_FIRST =
      List.of(
          "a be Tz Y",
          "a be T Z Y",
          "a be Y Tz",
          "a be T",
          "a, d b Y Tz",
          "a, be, Y Tz",
          "a Y-m-d Tz",
          "be, Y @ Tz",
          "be, Y Tz",
          "be, Y, Tz",
          "be Y Tz",
          "be T");

  private static final List<String> DATES =
      List.of(
          "Y-m-d", "Y/m/d", "Y.m.d", "d.m.Y", "x/x/Y", "x-x-Y", "d/b/Y", "d-b-Y", "d b Y", "dbY",
          "be, Y", "be Y", "Ymd");

  private static final String[] MONTHS =
      "January February March April May June July August September October November December"
          .split(" ", -1);
  private static final String[] WEEKDAYS =
      "Monday Tuesday Wednesday Thursday Friday Saturday Sunday".split(" ", -1);
  private static final long SECOND = 1_000_000_000;

  private final boolean needsSeconds;
  private final TimeCursor text = new TimeCursor();
  private int year;
  private int month;
  private int day;
  private long nanosOfDay;
  private @Nullable ZoneOffset zone;

  private TimeReader(boolean needsSeconds) {
    this.needsSeconds = needsSeconds;
  }

  /** For log lines, where 12:30 may be anything. */
  public static TimeReader forLogs() {
    return new TimeReader(true);
  }

  /** For the cells of a table, whose times may end with the minute. */
  public static TimeReader forTables() {
    return new TimeReader(false);
  }

  /** The date and time, or the time of day, that begins at {@code start}. */
  public @Nullable FoundTime read(byte[] line, int start, int end) {
    boolean digit = line[start] >= '0' && line[start] <= '9';
    // Kubernetes writes a level's letter, then the month and the day: I0131 08:00:00.000000
    boolean klog = digit && start == 1 && "IWEF".indexOf(line[0]) >= 0;
    return read(
        klog ? List.of("md T") : digit ? WITH_A_DIGIT_FIRST : WITH_A_NAME_FIRST, line, start, end);
  }

  /** The date that begins at {@code start}, as its midnight. */
  @Nullable FoundTime readDate(byte[] line, int start, int end) {
    return read(DATES, line, start, end);
  }

  private @Nullable FoundTime read(List<String> forms, byte[] line, int start, int end) {
    begin(line, start, end);
    if (!canBegin()) {
      return null;
    }
    text.at = start;
    int digits = text.digitsAhead();
    text.at += digits;
    int next = text.peek();
    for (String form : forms) {
      if (digits > 0 && !canFollow(form, digits, next)) {
        continue;
      }
      begin(line, start, end);
      FoundTime found = matches(form) ? checked(start, form) : null;
      if (found != null) {
        return found;
      }
    }
    return null;
  }

  /** Seconds, milliseconds, microseconds or nanoseconds since 1970, from 2001 to 2039. */
  @Nullable FoundTime readEpoch(byte[] line, int start, int end) {
    begin(line, start, end);
    int length = text.digitsAhead();
    if (length < 10 || length > 19 || length % 3 != 1) {
      return null;
    }
    long seconds = text.digits(10, 10);
    text.layout.append("%s");
    nanosOfDay =
        seconds % 86_400 * SECOND + (length == 10 ? text.fraction(".") : text.fractionDigits());
    if (seconds < 1_000_000_000 || seconds > 2_200_000_000L || TimeCursor.isLetter(text.peek())) {
      return null;
    }
    LocalDate date = LocalDate.ofEpochDay(seconds / 86_400);
    year = date.getYear();
    month = date.getMonthValue();
    day = date.getDayOfMonth();
    zone = ZoneOffset.UTC;
    return checked(start, "");
  }

  private void begin(byte[] line, int start, int end) {
    text.begin(line, start, end);
    nanosOfDay = 0;
    year = 0;
    month = 0;
    day = 0;
    zone = null;
  }

  /** Most words and numbers begin no time, and this tells so without trying each spelling. */
  private boolean canBegin() {
    int length = text.digitsAhead();
    if (length == 0) {
      return "ADFJMNOSTW".indexOf(text.peek()) >= 0
          && (text.name(MONTHS, 'b') > 0 || text.name(WEEKDAYS, 'a') > 0);
    }
    text.at += length;
    if (length > 4 || length == 3) {
      return length == 6 || length == 8;
    }
    return "-/.:".indexOf(text.peek()) >= 0
        || (text.copy(' ') && length == 4)
        || text.name(MONTHS, 'b') > 0;
  }

  /** Whether a form can begin with so many digits and this byte after them. */
  private static boolean canFollow(String form, int digits, int next) {
    if (form.length() == 1) {
      return next == ':';
    }
    return TimeCursor.isLetter(form.charAt(1))
        ? digits >= 4 || TimeCursor.isLetter(next)
        : form.charAt(1) == next && (form.charAt(0) == 'Y') == (digits == 4);
  }

  private boolean matches(String form) {
    for (int i = 0; i < form.length(); i++) {
      char part = form.charAt(i);
      boolean matched =
          switch (part) {
            case 'Y' -> readYear();
            case 'y' -> readShortYear();
            case 'Z' -> readZoneName();
            case 'm' -> readMonth();
            case 'd' -> readDay();
            case 'x' -> month == 0 ? readMonth() : readDay();
            case 'e' -> readSpacedDay();
            case 'b' -> readMonthName();
            case 'a' -> text.name(WEEKDAYS, 'a') > 0;
            case 'T' -> readTimeOfDay();
            case 'z' -> readZone();
            case '_' -> text.copy("T") || text.copy(" ") || text.copy("_");
            default -> text.copy(part);
          };
      if (!matched) {
        return false;
      }
    }
    return text.digitsAhead() == 0;
  }

  private @Nullable FoundTime checked(int start, String form) {
    boolean either = form.startsWith("x");
    DayOrder order =
        !either ? DayOrder.FIXED : day > 12 ? DayOrder.MONTH_FIRST : DayOrder.AMBIGUOUS;
    FoundTime found =
        new FoundTime(
            start, text.at, text.layout.toString(), zone, year, month, day, nanosOfDay, order);
    if (order == DayOrder.AMBIGUOUS && month > 12) {
      found = found.withDayAndMonthSwapped(DayOrder.DAY_FIRST);
    }
    boolean exists =
        found.month() == 0
            || (found.month() <= 12
                && found.day() <= Month.of(found.month()).length(year == 0 || Year.isLeap(year)));
    return exists ? found : null;
  }

  private boolean readYear() {
    year = (int) text.digits(4, 4);
    text.layout.append("%Y");
    return year >= 1970 && year <= 2200;
  }

  private boolean readShortYear() {
    boolean withMonthAndDay = text.digitsAhead() == 6;
    year = 2000 + (int) text.digits(2, 2);
    text.layout.append("%y");
    return withMonthAndDay;
  }

  private boolean readMonth() {
    month = text.number('m');
    return month > 0;
  }

  private boolean readMonthName() {
    month = text.name(MONTHS, 'b');
    return month > 0;
  }

  private boolean readDay() {
    day = text.number('d');
    return day > 0;
  }

  /** Syslog pads a day with a space, so 15 is taken for that spelling, and 05 and 5 are not. */
  private boolean readSpacedDay() {
    if (!text.copy(" ")) {
      return false;
    }
    boolean padded = text.peek() == ' ';
    text.at += padded ? 1 : 0;
    if (!padded && (text.peek() == '0' || text.digitsAhead() == 1)) {
      return readDay();
    }
    day = (int) text.digits(1, 2);
    text.layout.append("%e");
    return day > 0;
  }

  private boolean readTimeOfDay() {
    int hour = text.number('H');
    int hourDirective = text.layout.length() - 1;
    long minute = hour >= 0 && text.copy(":") ? text.digits(2, 2) : -1;
    if (hour > 23 || minute < 0 || minute > 59) {
      return false;
    }
    text.layout.append("%M");
    long second = text.copy(":") ? text.digits(2, 2) : needsSeconds ? -1 : 0;
    text.layout.append("%S");
    long nanos = text.fraction(".,");
    if (hour >= 1 && hour <= 12 && (text.isWord(" AM") || text.isWord(" PM"))) {
      hour = hour % 12 + (text.isWord(" PM") ? 12 : 0);
      text.layout.setCharAt(hourDirective, 'I');
      text.layout.append(" %p");
      text.at += 3;
    }
    nanosOfDay = ((hour * 60L + minute) * 60 + second) * SECOND + nanos;
    return second >= 0 && second <= 60;
  }

  /** The zone stays in the layout as it was written, and a fresh time is shown in that zone. */
  private boolean readZone() {
    for (String utc : List.of("Z", " UTC", " GMT")) {
      if (text.isWord(utc) && text.copy(utc)) {
        zone = ZoneOffset.UTC;
      }
    }
    int start = text.at;
    text.at += text.peek() == ' ' ? 1 : 0;
    int sign = text.peek() == '+' ? 1 : text.peek() == '-' ? -1 : 0;
    text.at += Math.abs(sign);
    long hours = sign == 0 ? -1 : text.digits(2, 2);
    // PostgreSQL leaves out the minutes of a whole hour: 08:00:00+01
    boolean hoursOnly =
        text.at == start + 3
            && text.digitsAhead() == 0
            && text.peek() != ':'
            && !TimeCursor.isLetter(text.peek());
    text.at += text.peek() == ':' ? 1 : 0;
    long minutes = hoursOnly ? 0 : text.digits(2, 2);
    if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59 || text.digitsAhead() > 0) {
      text.at = start;
    } else {
      zone = ZoneOffset.ofTotalSeconds((int) (sign * (hours * 60 + minutes) * 60));
      text.keep(start);
    }
    return true;
  }

  /** A name such as CST stands for several zones, so it is only copied. */
  private boolean readZoneName() {
    int start = text.at;
    while (text.peek() >= 'A' && text.peek() <= 'Z' && text.at < start + 5) {
      text.at++;
    }
    text.keep(start);
    return text.at >= start + 3;
  }
}
