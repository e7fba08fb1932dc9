package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Locale;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Finds the time of each line of one log, among any other times that the line mentions. */
public final class TimeFinder {
  /** Before a time at a line's beginning there is at most something like {@code <165>1 }. */
  private static final int BEGINNING_BYTES = 8;

  /** A time of day with no date counts only this early, as it could be part of anything. */
  private static final int TIME_OF_DAY_BYTES = 32;

  private static final int SEARCHED_BYTES = 256;
  private static final int LONGEST_KEY = 24;
  private static final Set<String> TIME_KEYS =
      Set.of(
          "time",
          "timestamp",
          "ts",
          "t",
          "date",
          "datetime",
          "asctime",
          "timemillis",
          "eventtime",
          "timegenerated",
          "timereported",
          "__realtime_timestamp",
          "time_local",
          "time_iso8601",
          "epoch",
          "timeunixnano",
          "rt",
          "audit");

  private final TimeReader reader = TimeReader.forLogs();

  /** Lines with their time at the beginning, less those that have it further on. */
  private long atBeginning;

  /** Null for a line that has no time of its own, such as a line of a stack trace. */
  public @Nullable FoundTime find(byte[] line, int length) {
    boolean object = line[0] == '{';
    FoundTime found = search(line, length, object);
    if (found == null || object) {
      return found;
    }
    // Where times begin the lines, one further on is only quoted: "Caused by: expired 2020-01-...".
    boolean begins = found.start() <= BEGINNING_BYTES;
    boolean quoted = !begins && atBeginning > 0 && line[0] != '<';
    atBeginning += begins ? 1 : -1;
    return quoted ? null : found;
  }

  private @Nullable FoundTime search(byte[] line, int length, boolean object) {
    FoundTime first = null;
    for (int at = 0; at < (object ? length : Math.min(length, SEARCHED_BYTES)); at++) {
      boolean beginsWord = at == 0 || !isWordByte(line[at - 1]) || (at == 1 && line[0] > '9');
      if (!beginsWord || !isWordByte(line[at])) {
        continue;
      }
      FoundTime found = reader.read(line, at, length);
      if (found == null) {
        found = reader.readEpoch(line, at, length);
        boolean begins = at == 0 || (at == 1 && line[0] == '[');
        if (found != null && (begins || followsTimeKey(line, at))) {
          return found;
        }
      } else if (followsTimeKey(line, at)) {
        return found;
      } else if (first == null && (found.month() > 0 || at < TIME_OF_DAY_BYTES)) {
        first = found;
        at = object ? found.end() : length;
      }
    }
    return first;
  }

  private static boolean followsTimeKey(byte[] line, int at) {
    int end = at;
    while (end > 0 && "\": =(".indexOf(line[end - 1]) >= 0) {
      end--;
    }
    int start = end;
    while (start > 0
        && end - start < LONGEST_KEY
        && (isWordByte(line[start - 1]) || line[start - 1] == '_')) {
      start--;
    }
    return end < at
        && line[end] != ' '
        && TIME_KEYS.contains(
            new String(line, start, end - start, US_ASCII).toLowerCase(Locale.ROOT));
  }

  private static boolean isWordByte(byte b) {
    return (b >= '0' && b <= '9') || ((b | 0x20) >= 'a' && (b | 0x20) <= 'z');
  }
}
