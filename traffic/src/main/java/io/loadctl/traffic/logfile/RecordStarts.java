package io.loadctl.traffic.logfile;

import static io.loadctl.traffic.logfile.FoundTime.DAY_NANOS;

import io.loadctl.traffic.logfile.LogLine.TimePosition;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Learns which layouts of lines begin the records of one log. The first line with a time begins a
 * record, and so does every line in its layout. Another layout is accepted if its time stands in a
 * header and fits the log's clock. Any other time is a date in a record's body.
 */
final class RecordStarts {
  private static final int MAX_LAYOUTS = 4096;
  private static final String FAR = "far ";
  private static final long HOUR_NANOS = DAY_NANOS / 24;

  private final Set<String> starts = new HashSet<>();

  /** Layouts that were seen inside a complete record. */
  private final Set<String> inBodies = new HashSet<>();

  private @Nullable LogLine latest;
  private boolean hasHeaders;

  /** Whether any record has had a time. */
  boolean hasBegun() {
    return latest != null;
  }

  /**
   * A line of a body may begin with a date just as the records do. So after other lines of a body,
   * one that is more than a day off the log's clock counts as a layout of its own.
   */
  LogLine afterBody(LogLine line) {
    FoundTime time = line.time();
    FoundTime before = latest == null ? null : latest.time();
    boolean far =
        time != null
            && before != null
            && time.start() == 0
            && Math.abs(step(before, time)) > DAY_NANOS;
    return far ? new LogLine(line.bytes(), time, line.position(), FAR + line.layout()) : line;
  }

  /** Whether the line begins a record, as far as the lines before it can tell. */
  boolean begins(LogLine line, LogLine previous) {
    FoundTime time = line.time();
    if (time == null) {
      return false;
    }
    if (latest == null
        || latest.time() == null
        || isLearnt(line)
        || line.layout().equals(latest.layout())) {
      return true;
    }
    boolean announced = previous.announcesBody();
    // A day leaves room for two programs that write in different zones.
    long near = time.month() == 0 ? HOUR_NANOS : DAY_NANOS;
    return isPlausible(line) && !announced && Math.abs(step(latest.time(), time)) <= near;
  }

  boolean isLearnt(LogLine line) {
    return starts.contains(line.layout());
  }

  /** The line has begun a record. */
  void learn(LogLine line) {
    if (line.time() == null) {
      return;
    }
    // One sentence proves no layout: the file may have been cut in the middle of a record.
    if (line.position() == TimePosition.HEADER
        || (latest != null && line.layout().equals(latest.layout()))) {
      remember(starts, line);
    }
    hasHeaders |= line.position() == TimePosition.HEADER;
    latest = line;
  }

  /**
   * Looks again at the lines that seemed to continue a record, and learns the layouts among them
   * that begin records after all: a header whose time lies between those of the records around it,
   * or sentences of one layout whose times rise there. Where no record follows, several headers of
   * one layout are a second log, whatever their times.
   *
   * @param next the time of the record that follows, if one does
   */
  void reconsider(List<LogLine> body, @Nullable FoundTime next) {
    FoundTime before = latest == null ? null : latest.time();
    if (before == null || body.isEmpty()) {
      return;
    }
    Map<String, FoundTime> earlier = new HashMap<>();
    for (LogLine line : body) {
      FoundTime time = line.time();
      if (time == null
          || line.position() == TimePosition.BODY
          || inBodies.contains(line.layout())) {
        continue;
      }
      FoundTime twin = earlier.put(line.layout(), time);
      boolean between = step(before, time) > 0 && (next == null || step(time, next) >= 0);
      boolean rises = twin != null && step(before, twin) >= 0 && step(twin, time) > 0;
      if (isPlausible(line) ? between || (next == null && twin != null) : between && rises) {
        remember(starts, line);
      }
    }
    if (next != null) {
      // The log itself may jump later on, so a far date in a body proves nothing.
      body.stream()
          .filter(line -> !line.layout().startsWith(FAR))
          .forEach(line -> remember(inBodies, line));
    }
  }

  /** In a log that has no headers, sentences are all there is. */
  private boolean isPlausible(LogLine line) {
    return line.position() == TimePosition.HEADER
        || (line.position() == TimePosition.SENTENCE && !hasHeaders);
  }

  private static void remember(Set<String> layouts, LogLine line) {
    if (line.time() != null && layouts.size() < MAX_LAYOUTS) {
      layouts.add(line.layout());
    }
  }

  /** The order of day and month is not known yet, so the shorter step counts. */
  private static long step(FoundTime from, FoundTime to) {
    long monthFirst = to.nanosAfter(from);
    long dayFirst = to.withDayFirst().nanosAfter(from.withDayFirst());
    return Math.abs(dayFirst) < Math.abs(monthFirst) ? dayFirst : monthFirst;
  }
}
