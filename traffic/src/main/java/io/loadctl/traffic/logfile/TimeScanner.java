package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.traffic.logfile.NamedTime.Kind;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** Lists the times and dates in a text, with the names of their fields. One thread may use it. */
public final class TimeScanner {
  private static final int LONGEST_NAME = 40;
  private static final int LONGEST_SEPARATOR = 5;
  private static final int MAX_TIMES_BETWEEN = 8;
  private static final byte ESCAPE = 0x1b;

  private final TimeReader reader = TimeReader.forLogs();

  /** All of them, in the text's order. */
  public List<NamedTime> scan(byte[] text) {
    return scan(text, time -> false);
  }

  /** Stops after the first one that is {@code enough}. */
  List<NamedTime> scan(byte[] text, Predicate<NamedTime> enough) {
    List<NamedTime> times = new ArrayList<>();
    int depth = 0;
    int at = 0;
    while (at < text.length) {
      if (!isWordByte(text[at])) {
        depth += text[at] == '{' ? 1 : text[at] == '}' ? -1 : 0;
        at = afterPunctuation(text, at);
        continue;
      }
      NamedTime found = read(text, at, depth);
      if (found == null) {
        at = afterWord(text, at);
        continue;
      }
      times.add(found);
      joinLast(text, times);
      if (enough.test(times.get(times.size() - 1))) {
        break;
      }
      at = found.time().end();
    }
    return times;
  }

  private @Nullable NamedTime read(byte[] text, int at, int depth) {
    FoundTime time = reader.read(text, at, text.length);
    Kind kind = time != null && time.month() == 0 ? Kind.TIME_OF_DAY : Kind.DATE_AND_TIME;
    if (time == null) {
      time = reader.readEpoch(text, at, text.length);
      kind = Kind.NUMBER;
    }
    if (time == null) {
      time = reader.readDate(text, at, text.length);
      kind = Kind.DATE;
    }
    return time == null ? null : new NamedTime(time, kind, nameBefore(text, at), depth);
  }

  /** A date and a time of day are one instant if they are neighbours, or if their names say so. */
  private static void joinLast(byte[] text, List<NamedTime> times) {
    int last = times.size() - 1;
    NamedTime second = times.get(last);
    for (int earlier = last - 1; earlier >= Math.max(0, last - MAX_TIMES_BETWEEN - 1); earlier--) {
      NamedTime first = times.get(earlier);
      NamedTime date = first.kind() == Kind.DATE ? first : second;
      NamedTime clock = first.kind() == Kind.DATE ? second : first;
      if (date.kind() == Kind.DATE
          && clock.kind() == Kind.TIME_OF_DAY
          && (areNeighbours(text, first.time(), second.time()) || areNamedAlike(date, clock))) {
        times.set(earlier, joined(first, date.time(), clock.time()));
        times.set(last, joined(second, date.time(), clock.time()));
        return;
      }
    }
  }

  private static boolean areNeighbours(byte[] text, FoundTime first, FoundTime second) {
    return second.start() - first.end() <= LONGEST_SEPARATOR
        && IntStream.range(first.end(), second.start())
            .noneMatch(at -> isWordByte(text[at]) || text[at] == '\n');
  }

  /** As are start_date and start_time, or date and any name of the event's own time. */
  private static boolean areNamedAlike(NamedTime date, NamedTime clock) {
    String name = date.name().replace("day", "date");
    return name.equals("date")
        ? clock.hasEventTimeName()
        : name.contains("date") && name.replace("date", "time").equals(clock.name());
  }

  private static NamedTime joined(NamedTime half, FoundTime date, FoundTime clock) {
    FoundTime own = half.time();
    FoundTime whole =
        new FoundTime(
            own.start(),
            own.end(),
            own.layout(),
            clock.zone(),
            date.year(),
            date.month(),
            date.day(),
            clock.nanosOfDay(),
            date.order());
    return new NamedTime(whole, Kind.DATE_AND_TIME, half.name(), half.depth());
  }

  /** The name in {@code name=}, {@code "name": "}, {@code <name>} or {@code name(}. */
  private static String nameBefore(byte[] text, int at) {
    int end = at;
    boolean assigns = false;
    while (end > 0 && "\"'\\ [:=(>".indexOf(text[end - 1]) >= 0) {
      end--;
      assigns |= ":=(>".indexOf(text[end]) >= 0;
    }
    int start = end;
    while (start > 0
        && end - start < LONGEST_NAME
        && (isWordByte(text[start - 1]) || text[start - 1] == '_')) {
      start--;
    }
    return assigns && text[end] != ' ' && text[start] > '9'
        ? new String(text, start, end - start, US_ASCII).toLowerCase(Locale.ROOT)
        : "";
  }

  /** The letters that end a terminal's colour code, or JSON's \n and \t, are no part of a word. */
  private static int afterPunctuation(byte[] text, int at) {
    int next = at + 1;
    if (text[at] == ESCAPE) {
      while (next < text.length && !TimeCursor.isLetter(text[next])) {
        next++;
      }
      return next + 1;
    }
    return text[at] == '\\' && next < text.length && "nt".indexOf(text[next]) >= 0
        ? next + 1
        : next;
  }

  private static int afterWord(byte[] text, int at) {
    int end = at + 1;
    // A level's letter may stand directly before a line's time.
    if (at == 0 && text[0] > '9' && end < text.length && text[end] <= '9') {
      return end;
    }
    while (end < text.length && isWordByte(text[end])) {
      end++;
    }
    return end;
  }

  private static boolean isWordByte(byte b) {
    return (b >= '0' && b <= '9') || TimeCursor.isLetter(b);
  }
}
