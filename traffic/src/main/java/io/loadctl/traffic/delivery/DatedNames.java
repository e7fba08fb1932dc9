package io.loadctl.traffic.delivery;

import io.loadctl.traffic.input.BadInputException;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.util.LinkedHashSet;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Fills in {@code {date}} and {@code {date:yyyy-MM}} in the name of an index or a file. */
public final class DatedNames {
  private static final Pattern DATE = Pattern.compile("\\{date(?::([^}]+))?}");

  // The pipeline may use any zone's date, and zones run from -12:00 to +14:00.
  private static final Duration BEHIND = Duration.ofHours(13);
  private static final Duration AHEAD = Duration.ofHours(15);

  private DatedNames() {}

  public static boolean hasDate(String name) {
    return DATE.matcher(name).find();
  }

  public static String replaceDates(String name, String replacement) {
    return DATE.matcher(name).replaceAll(replacement);
  }

  /** Every name that what was logged between the two instants can have, hour by hour. */
  public static Set<String> between(String name, Instant from, Instant until) {
    Set<String> names = new LinkedHashSet<>();
    for (Instant at = from.minus(BEHIND);
        !at.isAfter(until.plus(AHEAD));
        at = at.plusSeconds(3600)) {
      names.add(at(name, at));
    }
    return names;
  }

  /** Whether the name changes more often than {@link #between} can follow. */
  public static boolean changesWithinAnHour(String name) {
    return !at(name, Instant.EPOCH).equals(at(name, Instant.ofEpochSecond(3599)));
  }

  private static String at(String name, Instant at) {
    try {
      return DATE.matcher(name)
          .replaceAll(
              date ->
                  Matcher.quoteReplacement(
                      DateTimeFormatter.ofPattern(
                              date.group(1) == null ? "yyyy.MM.dd" : date.group(1), Locale.ROOT)
                          .format(at.atZone(ZoneOffset.UTC))));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new BadInputException(
          "--verify",
          "the date in \"" + name + "\" has no valid layout; write it like {date:yyyy-MM-dd}");
    }
  }
}
