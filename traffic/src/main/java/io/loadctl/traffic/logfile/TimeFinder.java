package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.traffic.logfile.LogLine.TimePosition;
import io.loadctl.traffic.logfile.NamedTime.Kind;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Finds a line's own time among any others that it mentions. One thread may use it. */
public final class TimeFinder {
  /** A time of day with no date and no name counts only this early, as it could be anything. */
  private static final int TIME_OF_DAY_BYTES = 32;

  /** What a line says before its time is judged by this much of it. */
  private static final int JUDGED_BYTES = 256;

  private static final String NO_LEVEL =
      "(?!(?i:trace|debug|info|notice|warn|warning|error|severe|fatal|critical)\\b)";
  private static final Pattern PRIORITY = Pattern.compile("<\\d{1,3}>");
  private static final Pattern INDENT_OR_LIST = Pattern.compile("\t|  |[|(>]|[-*] ");
  private static final Pattern LABEL = Pattern.compile(NO_LEVEL + "\"?[A-Za-z][\\w.$-]*+\"?:\\s");
  private static final Pattern TWO_WORDS =
      Pattern.compile(
          "(?=[A-Za-z])(?<!\\S)"
              + NO_LEVEL
              + "[A-Za-z]++ "
              + NO_LEVEL
              + "[A-Za-z]++(?![\\w.\\[-])");
  private static final Pattern ONE_NAME = Pattern.compile("\\w++ ?= ?[\"']?");
  private static final Pattern FIRST_WORD = Pattern.compile("[A-Za-z]*+");

  private final TimeScanner scanner = new TimeScanner();
  private @Nullable NamedTime judged;
  private TimePosition judgedPosition = TimePosition.BODY;

  /** The line must not be empty. */
  public LogLine read(byte[] line) {
    judged = null;
    List<NamedTime> times =
        scanner.scan(
            line,
            time -> canBeOwn(line, time) && time.kind() != Kind.TIME_OF_DAY && isSure(line, time));
    NamedTime own = own(line, times);
    if (own == null) {
      return new LogLine(line, null, TimePosition.BODY, "");
    }
    TimePosition position = position(line, own);
    return new LogLine(line, own.time(), position, layout(line, own, position));
  }

  /** The time of a record whose fields are spread over its lines. */
  @Nullable FoundTime inFields(byte[] record) {
    NamedTime best = null;
    for (NamedTime time : scanner.scan(record)) {
      best = canBeOwn(record, time) ? better(best, time) : best;
    }
    return best == null ? null : best.time();
  }

  private @Nullable NamedTime own(byte[] line, List<NamedTime> times) {
    NamedTime best = null;
    for (NamedTime time : times) {
      if (canBeOwn(line, time)) {
        if (best == null && isSure(line, time)) {
          return time;
        }
        best = better(best, time);
      }
    }
    return best;
  }

  private static NamedTime better(@Nullable NamedTime best, NamedTime time) {
    return best == null || time.rank() > best.rank() ? time : best;
  }

  private static boolean canBeOwn(byte[] line, NamedTime time) {
    int start = time.time().start();
    return switch (time.kind()) {
      case DATE_AND_TIME -> true;
      case NUMBER -> time.hasTimeName() || start == 0 || (start == 1 && line[0] == '[');
      case TIME_OF_DAY ->
          time.hasEventTimeName() || (time.name().isEmpty() && start < TIME_OF_DAY_BYTES);
      case DATE -> false;
    };
  }

  /** No later time in the line can have a better claim. */
  private boolean isSure(byte[] line, NamedTime time) {
    return (time.hasHighestRank() && time.kind() != Kind.TIME_OF_DAY)
        || (time.name().isEmpty() && line[0] != '{' && position(line, time) == TimePosition.HEADER);
  }

  /** It is asked several times for the same time, and judging is the slowest part of a line. */
  private TimePosition position(byte[] line, NamedTime time) {
    if (!time.equals(judged)) {
      judged = time;
      judgedPosition = judge(line, time);
    }
    return judgedPosition;
  }

  private static TimePosition judge(byte[] line, NamedTime time) {
    int start = time.time().start();
    if (start == 0 || line[0] == '{') {
      return TimePosition.HEADER;
    }
    String before = before(line, start);
    if (PRIORITY.matcher(before).lookingAt()) {
      return TimePosition.HEADER;
    }
    if (INDENT_OR_LIST.matcher(before).lookingAt()
        || (line[start - 1] == '\'' && !time.hasTimeName())) {
      return TimePosition.BODY;
    }
    // Before a named time, words may be another field's value: msg="a b" ts=TIME
    Matcher words = TWO_WORDS.matcher(before);
    boolean sentence =
        LABEL.matcher(before).lookingAt()
            || (time.hasEventTimeName()
                ? words.lookingAt()
                : words.find() || isNamedValue(before, time));
    // A line that is one field, date="TIME", is a part of something.
    boolean oneField = line.length - time.time().end() <= 2 && ONE_NAME.matcher(before).matches();
    return sentence || oneField ? TimePosition.SENTENCE : TimePosition.HEADER;
  }

  /** As in {@code expires=TIME}, but not in {@code INFO: TIME}. */
  private static boolean isNamedValue(String before, NamedTime time) {
    return !time.name().isEmpty() && !before.stripTrailing().endsWith(":");
  }

  private static String layout(byte[] line, NamedTime own, TimePosition position) {
    FoundTime time = own.time();
    StringBuilder layout = new StringBuilder();
    if (time.start() > 0) {
      Matcher word =
          FIRST_WORD.matcher(position == TimePosition.HEADER ? "" : before(line, time.start()));
      layout.append(word.lookingAt() ? word.group() : "").append(kindOf(line[0]));
      layout.append(own.name()).append(kindOf(line[time.start() - 1]));
    }
    layout.append(time.layout());
    return layout.append(time.end() < line.length ? kindOf(line[time.end()]) : '\n').toString();
  }

  private static char kindOf(byte b) {
    return TimeCursor.isLetter(b) || b < 0 ? 'a' : b >= '0' && b <= '9' ? '0' : (char) b;
  }

  private static String before(byte[] line, int start) {
    return new String(line, 0, Math.min(start, JUDGED_BYTES), ISO_8859_1);
  }
}
