package io.loadctl.traffic.syslog;

import io.loadctl.traffic.input.BadInputException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.ZonedDateTime;
import java.util.Locale;
import java.util.Map;
import java.util.TreeSet;

/**
 * A layout of time in the directives of date(1), always in English. It is split at the fraction of
 * a second, so that a sender formats the rest only once a second.
 *
 * @param before the directives before the fraction
 * @param fractionDigits from 0 to 9
 * @param after the directives after it
 */
public record TimeFormat(String before, int fractionDigits, String after) {
  /** For example {@code Sep 30 09:05:01}; a day below 10 is padded with a space. */
  public static final TimeFormat RFC3164 = new TimeFormat("%b %e %T", 0, "");

  /** For example {@code 2026-09-03T09:05:01.000250+02:00}. */
  public static final TimeFormat RFC3339 = new TimeFormat("%FT%T.", 6, "%:z");

  public static final TimeFormat ZONELESS = new TimeFormat("%FT%T.", 6, "");

  private static final int MAX_LENGTH = 100;
  private static final Map<String, String> NAMED =
      Map.of(
          "rfc3339", "%FT%T.%6N%:z",
          "rfc3164", "%b %e %T",
          "clf", "%d/%b/%Y:%T %z",
          "unix", "%s",
          "unix_ms", "%s%3N",
          "unix_us", "%s%6N",
          "unix_ns", "%s%9N");

  /** A name such as {@code rfc3164}, or directives such as {@code %F %T.%3N}. */
  public static TimeFormat parse(String text) {
    String layout = NAMED.getOrDefault(text.toLowerCase(Locale.ROOT), text);
    if (layout.indexOf('%') < 0 || layout.length() > MAX_LENGTH) {
      throw new BadInputException(
          "a time format is up to 100 characters like \"%Y-%m-%d %H:%M:%S.%3N\", or one of "
              + String.join(", ", new TreeSet<>(NAMED.keySet())));
    }
    TimeFormat format = new TimeFormat(layout, 0, "");
    for (int at = layout.indexOf('%'); at >= 0; at = layout.indexOf('%', at + 2)) {
      int end = layout.indexOf('N', at) + 1;
      if (end > 0 && layout.substring(at, end).matches("%[1-9]?N")) {
        int digits = end - at == 2 ? 9 : layout.charAt(at + 1) - '0';
        format = new TimeFormat(layout.substring(0, at), digits, layout.substring(end));
        break;
      }
    }
    // Refuses unknown directives now, and not in the middle of a run.
    ZonedDateTime any = Instant.EPOCH.atZone(ZoneOffset.UTC);
    expand(format.before + format.after, any, new StringBuilder());
    return format;
  }

  public String format(ZonedDateTime time) {
    String nanos = Integer.toString(1_000_000_000 + time.getNano());
    return formatBefore(time) + nanos.substring(1, 1 + fractionDigits) + formatAfter(time);
  }

  public String formatBefore(ZonedDateTime time) {
    return expand(before, time, new StringBuilder()).toString();
  }

  public String formatAfter(ZonedDateTime time) {
    return expand(after, time, new StringBuilder()).toString();
  }

  private static StringBuilder expand(String layout, ZonedDateTime time, StringBuilder out) {
    int at = 0;
    while (at < layout.length()) {
      char next = layout.charAt(at++);
      if (next != '%') {
        out.append(next);
      } else if (layout.startsWith(":z", at)) {
        offset(time, ":", out);
        at += 2;
      } else if (layout.startsWith("-", at) && at + 1 < layout.length()) {
        int start = out.length();
        directive(layout.charAt(at + 1), time, out);
        if (out.charAt(start) == '0' || out.charAt(start) == ' ') {
          out.deleteCharAt(start);
        }
        at += 2;
      } else {
        directive(at < layout.length() ? layout.charAt(at++) : ' ', time, out);
      }
    }
    return out;
  }

  private static void directive(char letter, ZonedDateTime time, StringBuilder out) {
    switch (letter) {
      case 'Y' -> out.append(time.getYear());
      case 'y' -> twoDigits(time.getYear() % 100, out);
      case 'm' -> twoDigits(time.getMonthValue(), out);
      case 'b' -> out.append(english(time.getMonth()), 0, 3);
      case 'B' -> out.append(english(time.getMonth()));
      case 'a' -> out.append(english(time.getDayOfWeek()), 0, 3);
      case 'A' -> out.append(english(time.getDayOfWeek()));
      case 'd' -> twoDigits(time.getDayOfMonth(), out);
      case 'e' -> out.append(time.getDayOfMonth() < 10 ? " " : "").append(time.getDayOfMonth());
      case 'H' -> twoDigits(time.getHour(), out);
      case 'I' -> twoDigits((time.getHour() + 11) % 12 + 1, out);
      case 'p' -> out.append(time.getHour() < 12 ? "AM" : "PM");
      case 'M' -> twoDigits(time.getMinute(), out);
      case 'S' -> twoDigits(time.getSecond(), out);
      case 's' -> out.append(time.toEpochSecond());
      case 'F' -> expand("%Y-%m-%d", time, out);
      case 'T' -> expand("%H:%M:%S", time, out);
      case 'z' -> offset(time, "", out);
      case '%' -> out.append('%');
      default ->
          throw new BadInputException(
              "a time format has no %"
                  + letter
                  + "; use %Y %y %m %b %B %a %A %d %e %H %I %p %M %S %s %F %T %z %:z %%"
                  + " and one of %1N to %9N");
    }
  }

  private static String english(Enum<?> name) {
    return name.name().charAt(0) + name.name().substring(1).toLowerCase(Locale.ROOT);
  }

  private static void offset(ZonedDateTime time, String separator, StringBuilder out) {
    int minutes = time.getOffset().getTotalSeconds() / 60;
    twoDigits(Math.abs(minutes) / 60, out.append(minutes < 0 ? '-' : '+'));
    twoDigits(Math.abs(minutes) % 60, out.append(separator));
  }

  private static void twoDigits(int value, StringBuilder out) {
    out.append((char) ('0' + value / 10)).append((char) ('0' + value % 10));
  }
}
