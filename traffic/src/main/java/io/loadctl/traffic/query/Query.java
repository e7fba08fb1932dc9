package io.loadctl.traffic.query;

import io.loadctl.proto.v1.Series;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.List;

/**
 * One entry of {@code --query}.
 *
 * @param pattern in the store's own language; empty for a query that is built in
 */
public record Query(String name, Kind kind, String pattern) {
  /** What a name looks like. It has no dot, since it stands between two in a measure. */
  public static final String NAME = "[A-Za-z][\\w-]{0,31}";

  /** The series of a query's times, and of those that failed or were wrong. */
  public static final String TIMES = "query_time";

  public static final String PROBLEMS = "query_failed_or_wrong";

  /** What it asks for. */
  public enum Kind {
    NEEDLE,
    LATEST,
    COUNT,
    /** Whatever its pattern says. */
    OWN
  }

  public static boolean isSeries(Series series) {
    return series.getName().equals(TIMES) || series.getName().equals(PROBLEMS);
  }

  public static Query parse(String entry) {
    String[] sides = entry.split("=", 2);
    String name = sides[0].strip();
    BadInputException.require(
        name.matches(NAME),
        "write needle, latest, count or NAME=PATTERN; a name has up to 32 letters, digits, _ and -, and begins with a letter");
    if (sides.length == 2) {
      BadInputException.require(!sides[1].isBlank(), name + " has nothing after its =");
      return new Query(name, Kind.OWN, sides[1]);
    }
    return switch (name) {
      case "needle" -> new Query(name, Kind.NEEDLE, "");
      case "latest" -> new Query(name, Kind.LATEST, "");
      case "count" -> new Query(name, Kind.COUNT, "");
      default ->
          throw new BadInputException(
              Suggestions.unknown("query", name, List.of("needle", "latest", "count"))
                  + " (a query of your own is written NAME=PATTERN)");
    };
  }
}
