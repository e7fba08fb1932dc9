package io.loadctl.traffic.logfile;

import java.util.List;
import java.util.Set;

/**
 * A time, and what the text around it says about it.
 *
 * @param name of its field, in lower case; empty for a time in free text
 * @param depth how many JSON objects it lies in
 */
public record NamedTime(FoundTime time, Kind kind, String name, int depth) {
  /** How much of an instant the text gives. */
  public enum Kind {
    /** Also either half of a date and a time of day that stand in two fields. */
    DATE_AND_TIME,
    /** A number that may be a time since 1970. */
    NUMBER,
    DATE,
    TIME_OF_DAY
  }

  private static final Set<String> EVENT_TIME_NAMES =
      Set.of(
          "time",
          "timestamp",
          "ts",
          "t",
          "datetime",
          "asctime",
          "timemillis",
          "eventtime",
          "event_time",
          "timegenerated",
          "timereported",
          "timecreated",
          "systemtime",
          "_time",
          "__realtime_timestamp",
          "time_local",
          "time_iso8601",
          "epoch",
          "timeunixnano",
          "rt",
          "devtime",
          "audit");
  private static final List<String> TIME_ENDINGS =
      List.of("time", "timestamp", "date", "_at", "_ts", "unixnano");

  /** Whether its name is one that logs give to the time of the event itself. */
  public boolean hasEventTimeName() {
    return EVENT_TIME_NAMES.contains(name) || name.equals("date");
  }

  /** Whether its name is that of any time, such as {@code created_at}. */
  public boolean hasTimeName() {
    return !name.isEmpty()
        && (hasEventTimeName() || TIME_ENDINGS.stream().anyMatch(name::endsWith));
  }

  /**
   * Of a record's times, the one with the highest rank is its own. The name counts most, then being
   * outside nested objects. A field called "date" often holds data, so it loses a tie.
   */
  int rank() {
    int byName = hasEventTimeName() ? 2 : hasTimeName() ? 1 : 0;
    return byName * 100 - Math.min(Math.max(depth, 1), 40) * 2 - (name.equals("date") ? 1 : 0);
  }

  boolean hasHighestRank() {
    return depth <= 1 && EVENT_TIME_NAMES.contains(name);
  }
}
