package io.loadctl.agent.delivery.search;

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

/** Turns {@code {date}} and {@code {date:yyyy-MM}} in an index's name into the names to search. */
final class IndexNames {
  private static final Pattern DATE = Pattern.compile("\\{date(?::([^}]+))?}");

  // The pipeline may name its indices by any zone's date, and zones run from -12:00 to +14:00.
  private static final Duration BEHIND = Duration.ofHours(13);
  private static final Duration AHEAD = Duration.ofHours(15);

  /** A server refuses a request line of more than 4 KiB. */
  private static final int MAX_CHARS = 2000;

  private IndexNames() {}

  /** Every index that can hold what was logged between the two instants. */
  static String between(String index, Instant from, Instant until) {
    if (!DATE.matcher(index).find()) {
      return index.isEmpty() ? "_all" : index;
    }
    Set<String> names = new LinkedHashSet<>();
    for (Instant at = from.minus(BEHIND);
        !at.isAfter(until.plus(AHEAD));
        at = at.plusSeconds(3600)) {
      names.add(named(index, at));
    }
    String all = String.join(",", names);
    return all.length() <= MAX_CHARS ? all : DATE.matcher(index).replaceAll("*");
  }

  private static String named(String index, Instant at) {
    try {
      return DATE.matcher(index)
          .replaceAll(
              date ->
                  Matcher.quoteReplacement(
                      DateTimeFormatter.ofPattern(
                              date.group(1) == null ? "yyyy.MM.dd" : date.group(1), Locale.ROOT)
                          .format(at.atZone(ZoneOffset.UTC))));
    } catch (IllegalArgumentException | DateTimeException e) {
      throw new BadInputException(
          "--verify",
          "the date in \"" + index + "\" has no valid layout; write it like {date:yyyy-MM-dd}");
    }
  }
}
