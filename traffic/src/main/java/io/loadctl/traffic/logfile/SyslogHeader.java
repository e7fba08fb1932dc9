package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.traffic.syslog.Priority;
import java.util.Locale;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The syslog header of a line: RFC 5424's, or a time, a host and a tag as daemons write them to
 * files, with or without a priority. What a header lacks is empty.
 *
 * @param priority the PRI value, or {@link #NO_PRIORITY}
 * @param end where the text begins; RFC 5424's structured data counts as text
 */
public record SyslogHeader(int priority, Span host, Span tag, Span pid, Span msgid, int end) {
  public static final int NO_PRIORITY = -1;

  private static final int MAX_BYTES = 600;
  private static final Pattern PRI = Pattern.compile("<(\\d{1,3})>");
  private static final Pattern RFC5424 =
      Pattern.compile(
          "1 (?:-|\\d{4}-[!-~]++) ([!-~]++) ([!-~]++) ([!-~]++) ([!-~]++) (?:-(?: |$)|(?=\\[))");
  private static final Pattern AFTER_TIME =
      Pattern.compile(
          " (?:(\\w[\\w.:-]*+(?<!:)) )?([!-~&&[^\\[\\]:]]++)(?:\\[([\\w.-]++)])?:(?: |$)");

  /** rsyslog writes no colon after the tag of a message that came in RFC 5424. */
  private static final Pattern WITHOUT_COLON =
      Pattern.compile(" (\\w[\\w.:-]*+(?<!:)) ([\\w./-]++)(?:\\[([\\w.-]++)])? ");

  /** A part of the line. */
  public record Span(int start, int end) {
    static final Span EMPTY = new Span(0, 0);
  }

  /** Null for a line that has none. */
  public static @Nullable SyslogHeader of(LogRecord record) {
    String head = head(record);
    Matcher pri = PRI.matcher(head);
    boolean hasPri = pri.lookingAt() && Integer.parseInt(pri.group(1)) < Priority.COUNT;
    int priority = hasPri ? Integer.parseInt(pri.group(1)) : NO_PRIORITY;
    int start = hasPri ? pri.end() : 0;
    Matcher fields = RFC5424.matcher(head).region(start, head.length());
    if (fields.lookingAt()) {
      return new SyslogHeader(
          priority,
          span(fields, 1),
          span(fields, 2),
          span(fields, 3),
          span(fields, 4),
          fields.end());
    }
    FoundTime time = record.time();
    boolean timed = time != null && time.start() == start && (hasPri || isSyslogTime(time));
    if (time != null && timed) {
      start = time.end();
      fields = AFTER_TIME.matcher(head).region(start, head.length());
      if (fields.lookingAt() && (hasPri || hasHostAndNoLevel(fields))) {
        return withHostAndTag(priority, fields);
      }
      start += head.startsWith(" ", start) ? 1 : 0;
    }
    return hasPri
        ? new SyslogHeader(priority, Span.EMPTY, Span.EMPTY, Span.EMPTY, Span.EMPTY, start)
        : null;
  }

  /**
   * As {@link #of}, for a file that is known to hold syslog. Two words after a time in RFC 3339's
   * form are then a host and a tag, also without a colon.
   */
  public static @Nullable SyslogHeader ofSyslogFile(LogRecord record) {
    SyslogHeader usual = of(record);
    FoundTime time = record.time();
    if (usual != null || time == null || time.start() != 0 || !isSyslogTime(time)) {
      return usual;
    }
    String head = head(record);
    Matcher fields = WITHOUT_COLON.matcher(head).region(time.end(), head.length());
    boolean found =
        fields.lookingAt()
            && hasHostAndNoLevel(fields)
            && (fields.group(3) != null || !time.layout().startsWith("%b"));
    return found ? withHostAndTag(NO_PRIORITY, fields) : null;
  }

  private static String head(LogRecord record) {
    byte[] bytes = record.bytes();
    return new String(bytes, 0, Math.min(bytes.length, MAX_BYTES), ISO_8859_1);
  }

  private static SyslogHeader withHostAndTag(int priority, Matcher fields) {
    return new SyslogHeader(
        priority, span(fields, 1), span(fields, 2), span(fields, 3), Span.EMPTY, fields.end());
  }

  /** Whether a time is spelt as syslog daemons write it: in BSD's way, or in that of RFC 3339. */
  public static boolean isSyslogTime(FoundTime time) {
    return time.layout().startsWith("%b") || time.layout().startsWith("%Y-%m-%dT");
  }

  /** An application's "TIME INFO main: started" looks the same, but INFO is not a host. */
  private static boolean hasHostAndNoLevel(Matcher fields) {
    String host = fields.group(1);
    return host != null
        && !Set.of("TRACE", "DEBUG", "INFO", "NOTICE", "WARN", "WARNING", "ERROR", "FATAL")
            .contains(host.toUpperCase(Locale.ROOT));
  }

  private static Span span(Matcher fields, int group) {
    return fields.group(group) == null || fields.group(group).equals("-")
        ? Span.EMPTY
        : new Span(fields.start(group), fields.end(group));
  }
}
