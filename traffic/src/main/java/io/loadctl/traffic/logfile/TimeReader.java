package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.US_ASCII;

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
   * Y is a year, m a month and d a day; x is a month or a day; b and a are the English names of a
   * month and a weekday; e is a day after spaces; T is a time of day; z is an optional zone; _ is a
   * T, a space or itself. Of two that begin alike, the longer comes first.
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
          "m-d T",
          "T");

  private static final List<String> WITH_A_NAME_FIRST =
      List.of(
          "a be Tz Y",
          "a be Y Tz",
          "a be T",
          "a, d b Y Tz",
          "a Y-m-d Tz",
          "be, Y @ Tz",
          "be, Y Tz",
          "be, Y, Tz",
          "be Y Tz",
          "be T");

  private static final String MONTHS = "JanFebMarAprMayJunJulAugSepOctNovDec";
  private static final String WEEKDAYS = "MonTueWedThuFriSatSun";
  private static final long SECOND = 1_000_000_000;

  private final boolean needsSeconds;
  private final StringBuilder layout = new StringBuilder();
  private byte[] text = new byte[0];
  private int at;
  private int limit;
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
    byte first = line[start];
    boolean digit = first >= '0' && first <= '9';
    if (!digit && "ADFJMNOSTW".indexOf(first) < 0) {
      return null;
    }
    // Kubernetes writes a level's letter, then the month and the day: I0131 08:00:00.000000
    boolean klog = digit && start == 1 && "IWEF".indexOf(line[0]) >= 0;
    for (String form : klog ? List.of("md T") : digit ? WITH_A_DIGIT_FIRST : WITH_A_NAME_FIRST) {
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
    int length = digitsAhead();
    if (length < 10 || length > 19 || length % 3 != 1) {
      return null;
    }
    long seconds = digits(10, 10);
    layout.append("%s");
    nanosOfDay = seconds % 86_400 * SECOND + (length == 10 ? fraction(".") : fractionDigits());
    if (seconds < 1_000_000_000 || seconds > 2_200_000_000L || isLetter(peek())) {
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
    text = line;
    at = start;
    limit = end;
    layout.setLength(0);
    year = 0;
    month = 0;
    day = 0;
    zone = null;
  }

  private boolean matches(String form) {
    for (int i = 0; i < form.length(); i++) {
      char part = form.charAt(i);
      boolean matched =
          switch (part) {
            case 'Y' -> readYear();
            case 'm' -> readMonth();
            case 'd' -> readDay();
            case 'x' -> month == 0 ? readMonth() : readDay();
            case 'e' -> readSpacedDay();
            case 'b' -> readMonthName();
            case 'a' -> name(WEEKDAYS, "%a") > 0;
            case 'T' -> readTimeOfDay();
            case 'z' -> readZone();
            case '_' -> copy("T") || copy(" ") || copy("_");
            default -> copy(part);
          };
      if (!matched) {
        return false;
      }
    }
    return digitsAhead() == 0;
  }

  private @Nullable FoundTime checked(int start, String form) {
    boolean either = form.startsWith("x");
    DayOrder order =
        !either ? DayOrder.FIXED : day > 12 ? DayOrder.MONTH_FIRST : DayOrder.AMBIGUOUS;
    FoundTime found =
        new FoundTime(start, at, layout.toString(), zone, year, month, day, nanosOfDay, order);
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
    year = (int) digits(4, 4);
    layout.append("%Y");
    return year >= 1970 && year <= 2200;
  }

  private boolean readMonth() {
    month = number("m");
    return month > 0;
  }

  private boolean readMonthName() {
    month = name(MONTHS, "%b");
    return month > 0;
  }

  private boolean readDay() {
    day = number("d");
    return day > 0;
  }

  /** Syslog pads a day with a space, so 15 is taken for that spelling, and 05 and 5 are not. */
  private boolean readSpacedDay() {
    if (!copy(" ")) {
      return false;
    }
    boolean padded = peek() == ' ';
    at += padded ? 1 : 0;
    if (!padded && (peek() == '0' || digitsAhead() == 1)) {
      return readDay();
    }
    day = (int) digits(1, 2);
    layout.append("%e");
    return day > 0;
  }

  private boolean readTimeOfDay() {
    int hour = number("H");
    int hourDirective = layout.length() - 1;
    long minute = hour >= 0 && copy(":") ? digits(2, 2) : -1;
    if (hour > 23 || minute < 0 || minute > 59) {
      return false;
    }
    layout.append("%M");
    long second = copy(":") ? digits(2, 2) : needsSeconds ? -1 : 0;
    layout.append("%S");
    long nanos = fraction(".,");
    if (hour >= 1 && hour <= 12 && (isWord(" AM") || isWord(" PM"))) {
      hour = hour % 12 + (text[at + 1] == 'P' ? 12 : 0);
      layout.setCharAt(hourDirective, 'I');
      layout.append(" %p");
      at += 3;
    }
    nanosOfDay = ((hour * 60L + minute) * 60 + second) * SECOND + nanos;
    return second >= 0 && second <= 60;
  }

  private long fraction(String marks) {
    if (marks.indexOf(peek()) < 0) {
      return 0;
    }
    at++;
    if (digitsAhead() == 0 || digitsAhead() > 9) {
      at--;
      return 0;
    }
    layout.append((char) text[at - 1]);
    return fractionDigits();
  }

  private long fractionDigits() {
    int count = digitsAhead();
    long nanos = digits(count, count);
    for (int place = count; place < 9; place++) {
      nanos *= 10;
    }
    layout.append('%').append(count).append('N');
    return nanos;
  }

  /** The zone stays in the layout as it was written, and a fresh time is shown in that zone. */
  private boolean readZone() {
    for (String utc : List.of("Z", " UTC", " GMT")) {
      if (isWord(utc) && copy(utc)) {
        zone = ZoneOffset.UTC;
      }
    }
    int start = at;
    at += peek() == ' ' ? 1 : 0;
    int sign = peek() == '+' ? 1 : peek() == '-' ? -1 : 0;
    at += Math.abs(sign);
    long hours = sign == 0 ? -1 : digits(2, 2);
    at += peek() == ':' ? 1 : 0;
    long minutes = digits(2, 2);
    if (hours < 0 || hours > 14 || minutes < 0 || minutes > 59 || digitsAhead() > 0) {
      at = start;
    } else {
      zone = ZoneOffset.ofTotalSeconds((int) (sign * (hours * 60 + minutes) * 60));
      layout.append(new String(text, start, at - start, US_ASCII));
    }
    return true;
  }

  /** One or two digits, and the directive that writes them with or without a leading zero. */
  private int number(String letter) {
    int start = at;
    int value = (int) digits(1, 2);
    layout.append(at - start == 1 ? "%-" : "%").append(letter);
    return value;
  }

  /** The place of a three-letter name among these, from 1, or else 0. */
  private int name(String names, String directive) {
    for (int i = 0; i < names.length() && at + 3 <= limit; i += 3) {
      if (text[at] == names.charAt(i)
          && text[at + 1] == names.charAt(i + 1)
          && text[at + 2] == names.charAt(i + 2)) {
        at += 3;
        layout.append(directive);
        return i / 3 + 1;
      }
    }
    return 0;
  }

  /** The value of up to {@code most} digits, or -1 if there are fewer than {@code least}. */
  private long digits(int least, int most) {
    long value = 0;
    int count = 0;
    for (; count < most && peek() >= '0' && peek() <= '9'; count++) {
      value = value * 10 + text[at++] - '0';
    }
    return count < least ? -1 : value;
  }

  private int digitsAhead() {
    int end = at;
    while (end < limit && text[end] >= '0' && text[end] <= '9') {
      end++;
    }
    return end - at;
  }

  private boolean copy(char wanted) {
    if (peek() != wanted) {
      return false;
    }
    at++;
    layout.append(wanted);
    return true;
  }

  private boolean copy(String wanted) {
    if (!isAhead(wanted)) {
      return false;
    }
    at += wanted.length();
    layout.append(wanted);
    return true;
  }

  private boolean isWord(String wanted) {
    int end = at + wanted.length();
    return isAhead(wanted) && (end == limit || !isLetter(text[end]));
  }

  private boolean isAhead(String wanted) {
    for (int i = 0; i < wanted.length(); i++) {
      if (at + i >= limit || text[at + i] != wanted.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  private int peek() {
    return at < limit ? text[at] : -1;
  }

  private static boolean isLetter(int b) {
    return (b | 0x20) >= 'a' && (b | 0x20) <= 'z';
  }
}
