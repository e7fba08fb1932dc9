package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.SampleValue.DIGIT;

import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.logfile.TimeReader;
import java.time.Duration;
import java.time.ZoneOffset;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Finds the dates and times in a record besides its own time. Many of them could not be a record's
 * time, such as a date alone or a date of birth, so only their spelling is read.
 */
final class DateReader {
  /** A small m, d or b is a month, a day or a month's name at its shortest. */
  private static final List<String> FORMS =
      List.of(
          "Y-M-DTh:i:s",
          "Y-M-DTh:i",
          "Y-M-D",
          "Y/M/D",
          "Y.M.D",
          "YMDThis",
          "YMDhis",
          "YMD",
          "M/D/Y",
          "D/M/Y",
          "m/d/Y",
          "d/m/Y",
          "M-D-Y",
          "D-M-Y",
          "D.M.Y",
          "d.m.Y",
          "M/D/y",
          "D/M/y",
          "D-b-Y",
          "D-b-y",
          "D/b/Y",
          "D b Y",
          "d b Y",
          "d B Y",
          "b d, Y",
          "B d, Y",
          "b d Y",
          "h:i");

  private static final String PARTS = "YyMmDdbBhis";
  private static final List<String> DIRECTIVES =
      List.of("%Y", "%y", "%m", "%-m", "%d", "%-d", "%b", "%B", "%H", "%M", "%S");
  private static final WordSet SHORT_MONTHS =
      new WordSet("jan feb mar apr may jun jul aug sep oct nov dec");
  private static final WordSet MONTHS =
      new WordSet(
          "january february march april may june july august september october november december");
  private static final int LONGEST_DATE = 24;
  private static final long NEAR_SECONDS = Duration.ofDays(400).toSeconds();

  /** In the year 2025. */
  private static final long USUAL_EPOCH = 1_750_000_000;

  private final TimeReader times = TimeReader.forLogs();
  private boolean dayFirst;

  /** Whether some date had its day first where the month could have been. */
  boolean sawDayFirst() {
    return dayFirst;
  }

  /** The date or time that begins here. {@code own} is the record's time. */
  @Nullable FoundTime read(MarkedText text, int at, @Nullable FoundTime own) {
    int digits = text.digitsEnd(at) - at;
    if (digits >= 10 && digits != 14) {
      return epoch(text, at, digits, own);
    }
    if (!mayBeginDate(text, at, digits)
        || (text.of(at - 2) == DIGIT && text.isAnyOf(at - 1, "/.:"))) {
      return null;
    }
    FoundTime time =
        hasTimeOfDayNear(text, at) ? times.read(text.bytes, at, text.bytes.length) : null;
    if (time != null) {
      return time;
    }
    for (String form : FORMS) {
      int end = endOf(form, text, at);
      boolean goesOn = text.isAnyOf(end, "/.") && text.of(end + 1) == DIGIT;
      if (end > 0 && (!goesOn || form.contains("Y"))) {
        return found(form, text, at, end);
      }
    }
    return null;
  }

  /** Most words begin no date, and this tells so far more cheaply than trying each spelling. */
  private static boolean mayBeginDate(MarkedText text, int at, int digits) {
    int end = at + digits;
    if (digits == 0) {
      return (text.of(at) & SampleValue.UPPER) != 0
          && (isMonth(text, at) || (text.isAnyOf(at + 3, " ,") && text.isAnyOf(at, "MTWFS")));
    }
    if (digits > 4 || end == text.bytes.length) {
      return digits >= 8;
    }
    int second = text.wordEnd(end + 1);
    return switch (text.bytes[end]) {
      case ' ' -> isMonth(text, end + 1);
      case ':' -> digits <= 2 && text.digitsEnd(end + 1) == end + 3;
      case '-' -> text.isAnyOf(second, "- ");
      case '/', '.' -> text.is(second, (char) text.bytes[end]);
      default -> false;
    };
  }

  static FoundTime inZone(FoundTime time, ZoneOffset zone) {
    return spelling(time.start(), time.end(), time.layout(), zone, time.order());
  }

  private FoundTime found(String form, MarkedText text, int start, int formEnd) {
    StringBuilder layout = new StringBuilder();
    form.chars()
        .forEach(
            part -> {
              int known = PARTS.indexOf(part);
              layout.append(known < 0 ? Character.toString(part) : DIRECTIVES.get(known));
            });
    int end = formEnd;
    int fraction = form.endsWith("s") && text.is(end, '.') ? text.digitsEnd(end + 1) - end - 1 : 0;
    if (fraction > 0 && fraction <= 9) {
      layout.append(".%").append(fraction).append('N');
      end += 1 + fraction;
    }
    boolean utc = text.is(end, 'Z');
    dayFirst |= form.regionMatches(true, 0, "d/m", 0, 3) || form.startsWith("D-M");
    return spelling(
        start,
        end + (utc ? 1 : 0),
        layout + (utc ? "Z" : ""),
        utc ? ZoneOffset.UTC : null,
        form.regionMatches(true, 0, "m", 0, 1) ? DayOrder.AMBIGUOUS : DayOrder.FIXED);
  }

  /**
   * A number is a time since 1970 if that is near the record's own, or else within years of 2025.
   */
  private static @Nullable FoundTime epoch(
      MarkedText text, int at, int digits, @Nullable FoundTime own) {
    long seconds = text.number(at, at + 10);
    boolean hasYear = own != null && own.year() != 0;
    long around = own != null && hasYear ? own.wallNanos(own.year()) / 1_000_000_000 : USUAL_EPOCH;
    boolean near = Math.abs(seconds - around) <= (hasYear ? NEAR_SECONDS : 8 * NEAR_SECONDS);
    if (!near || digits > 19 || digits % 3 != 1 || text.isWordAt(at + digits)) {
      return null;
    }
    String layout = digits == 10 ? "%s" : "%s%" + (digits - 10) + "N";
    return spelling(at, at + digits, layout, ZoneOffset.UTC, DayOrder.FIXED);
  }

  private static FoundTime spelling(
      int start, int end, String layout, @Nullable ZoneOffset zone, DayOrder order) {
    return new FoundTime(start, end, layout, zone, 0, 0, 0, 0, order);
  }

  /** Where a date in this form ends, or -1. */
  private static int endOf(String form, MarkedText text, int start) {
    int at = start;
    for (int i = 0; i < form.length() && at >= 0; i++) {
      char part = form.charAt(i);
      int digits = Math.max(1, Math.min(2, text.digitsEnd(at) - at));
      at =
          switch (part) {
            case 'Y' -> numberEnd(text, at, 4, 1900, 2099);
            case 'y' -> numberEnd(text, at, 2, 0, 99);
            case 'M', 'm' -> numberEnd(text, at, part == 'M' ? 2 : digits, 1, 12);
            case 'D', 'd' -> numberEnd(text, at, part == 'D' ? 2 : digits, 1, 31);
            case 'h' -> numberEnd(text, at, 2, 0, 23);
            case 'i', 's' -> numberEnd(text, at, 2, 0, 59);
            case 'b' -> nameEnd(text, at, SHORT_MONTHS);
            case 'B' -> nameEnd(text, at, MONTHS);
            default -> text.is(at, part) ? at + 1 : -1;
          };
    }
    return text.isWordAt(text.is(at, 'Z') ? at + 1 : at) ? -1 : at;
  }

  private static int numberEnd(MarkedText text, int at, int digits, int least, int most) {
    long number = text.digitsEnd(at) >= at + digits ? text.number(at, at + digits) : -1;
    return number >= least && number <= most ? at + digits : -1;
  }

  private static boolean isMonth(MarkedText text, int at) {
    return at + 3 <= text.bytes.length
        && SHORT_MONTHS.contains(TextHash.folded(text.bytes, at, at + 3));
  }

  private static int nameEnd(MarkedText text, int at, WordSet names) {
    int end = text.wordEnd(at);
    return names.contains(TextHash.folded(text.bytes, at, end)) ? end : -1;
  }

  private static boolean hasTimeOfDayNear(MarkedText text, int start) {
    byte[] bytes = text.bytes;
    for (int at = start + 1; at < Math.min(bytes.length - 3, start + LONGEST_DATE); at++) {
      if (bytes[at] == ':' && bytes[at + 3] == ':') {
        return true;
      }
    }
    return false;
  }
}
