package io.loadctl.traffic.profile;

import java.time.Duration;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A column's heading as words, so that {@code eventsPerMinute}, {@code events_per_minute} and
 * {@code Events (per minute)} read alike.
 *
 * @param text lower case words, numbers and slashes, with a space on each side of each
 */
record HeadingWords(String text) {
  /** An optional number and a unit of time, as the two groups that {@link #length} reads. */
  static final String LENGTH =
      "(?:(\\d{1,6}) )?(ns|nanos|nanoseconds?|us|µs|micros|microseconds?|ms|msecs?|millis|milliseconds?"
          + "|s|secs?|seconds?|m|mins?|minutes?|h|hrs?|hours?|hourly|d|days?|daily|w|weeks?|weekly)";

  static HeadingWords of(String heading) {
    String words =
        heading
            .replaceAll("(?<=\\p{Ll})(?=\\p{Lu})|(?<=\\p{L})(?=\\d)|(?<=\\d)(?=\\p{L})", " ")
            .replace("/", " / ")
            .toLowerCase(Locale.ROOT);
    return new HeadingWords((" " + words + " ").replaceAll("[^\\p{L}\\d/%]+", " "));
  }

  /** Whether it has whole words that match this expression. */
  boolean has(String words) {
    return find(words).find();
  }

  /** The length of time in the first words that match; their only groups are those of LENGTH. */
  @Nullable Duration length(String words) {
    Matcher found = find(words);
    if (!found.find()) {
      return null;
    }
    return unit(found.group(2))
        .multipliedBy(found.group(1) == null ? 1 : Math.max(1, Long.parseLong(found.group(1))));
  }

  private Matcher find(String words) {
    return Pattern.compile(" (?:" + words + ") ").matcher(text);
  }

  private static Duration unit(String name) {
    if (name.startsWith("ms") || name.startsWith("mil")) {
      return Duration.ofMillis(1);
    }
    return switch (name.startsWith("mic") ? 'u' : name.charAt(0)) {
      case 'n' -> Duration.ofNanos(1);
      case 'u', 'µ' -> Duration.ofNanos(1000);
      case 's' -> Duration.ofSeconds(1);
      case 'm' -> Duration.ofMinutes(1);
      case 'h' -> Duration.ofHours(1);
      case 'd' -> Duration.ofDays(1);
      default -> Duration.ofDays(7);
    };
  }
}
