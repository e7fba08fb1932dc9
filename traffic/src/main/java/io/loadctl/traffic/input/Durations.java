package io.loadctl.traffic.input;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Lengths of time as people write them: {@code 250ms}, {@code 90s}, {@code 1h30m}. */
public final class Durations {
  /** Keeps every sum of instants and durations well inside a long of nanoseconds. */
  public static final Duration MAX = Duration.ofDays(3650);

  private static final Pattern PART =
      Pattern.compile("(\\d{1,12}(?:\\.\\d{1,9})?|\\.\\d{1,9}) ?(us|ms|s|min|m|h|d) ?");
  private static final Map<String, Long> NANOS =
      Map.of(
          "us", 1_000L,
          "ms", 1_000_000L,
          "s", 1_000_000_000L,
          "m", 60_000_000_000L,
          "min", 60_000_000_000L,
          "h", 3_600_000_000_000L,
          "d", 86_400_000_000_000L);

  private Durations() {}

  public static Duration parse(String text) {
    String rest = text.strip().toLowerCase(Locale.ROOT);
    if (rest.equals("0")) {
      return Duration.ZERO;
    }
    Matcher part = PART.matcher(rest);
    BigDecimal nanos = BigDecimal.ZERO;
    int at = 0;
    do {
      if (!part.region(at, rest.length()).lookingAt()) {
        throw new BadInputException(
            "\"" + text + "\" is not a duration; write it with a unit, like 250ms, 90s or 1h30m");
      }
      BigDecimal unit = BigDecimal.valueOf(NANOS.getOrDefault(part.group(2), 0L));
      nanos = nanos.add(new BigDecimal(part.group(1)).multiply(unit));
      at = part.end();
    } while (at < rest.length());
    if (nanos.compareTo(BigDecimal.valueOf(MAX.toNanos())) > 0) {
      throw new BadInputException("\"" + text + "\" is longer than the limit of 3650d");
    }
    return Duration.ofNanos(nanos.longValue());
  }

  /** The inverse of {@link #parse}, to the millisecond from one second on. */
  public static String format(Duration duration) {
    if (duration.toSeconds() == 0 && !duration.isZero()) {
      return plain(duration.toNanos() / 1_000, 3) + "ms";
    }
    long millis = duration.toMillis() % 60_000;
    return (duration.toHours() > 0 ? duration.toHours() + "h" : "")
        + (duration.toMinutesPart() > 0 ? duration.toMinutesPart() + "m" : "")
        + (millis > 0 || duration.toMinutes() == 0 ? plain(millis, 3) + "s" : "");
  }

  /** Specs and reports hold durations as seconds. */
  public static double seconds(Duration duration) {
    return duration.toNanos() / 1e9;
  }

  public static Duration ofSeconds(double seconds) {
    return Duration.ofNanos(Math.round(seconds * 1e9));
  }

  private static String plain(long unscaled, int scale) {
    return BigDecimal.valueOf(unscaled, scale).stripTrailingZeros().toPlainString();
  }
}
