package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import io.loadctl.traffic.logfile.LogLine.TimePosition;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * How each record opens, in a log that has its times in later lines of a record: indented JSON or
 * XML, or a list of fields such as Windows exports.
 *
 * @param text the first line up to its first space or value, with its indent
 */
record BlockOpening(String text) {
  private static final int MAX_BYTES = 64;
  private static final Pattern OPENING = Pattern.compile("\\s*+\\S[^\\s\\d=>]*+");

  /**
   * The first opening before the log's first time that is followed by a time whenever it occurs.
   */
  static @Nullable BlockOpening find(List<LogLine> firstLines) {
    // A tag stands in a header's place also where it is only one field of many.
    if (firstLines.stream()
        .anyMatch(line -> line.position() == TimePosition.HEADER && line.bytes()[0] != '<')) {
      return null;
    }
    return firstLines.stream()
        .takeWhile(line -> line.time() == null)
        .map(line -> new BlockOpening(openingOf(line)))
        .filter(opening -> opening.divides(firstLines))
        .findFirst()
        .orElse(null);
  }

  boolean opens(LogLine line) {
    return openingOf(line).equals(text);
  }

  private boolean divides(List<LogLine> lines) {
    int blocks = 0;
    boolean timed = true;
    for (LogLine line : lines) {
      if (opens(line)) {
        if (!timed) {
          return false;
        }
        blocks++;
        timed = false;
      } else {
        timed |= line.time() != null;
      }
    }
    return blocks > 1 || (timed && text.equals("{"));
  }

  private static String openingOf(LogLine line) {
    byte[] bytes = line.bytes();
    Matcher opening =
        OPENING.matcher(new String(bytes, 0, Math.min(bytes.length, MAX_BYTES), ISO_8859_1));
    return opening.lookingAt() ? opening.group() : "";
  }
}
