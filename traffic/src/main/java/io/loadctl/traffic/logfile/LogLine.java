package io.loadctl.traffic.logfile;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * A line and the time that would be its own, if it began a record.
 *
 * @param layout equal for lines that have their time in the same place and spelling
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes its bytes, or compares two lines.
public record LogLine(
    byte[] bytes, @Nullable FoundTime time, TimePosition position, String layout) {
  private static final Pattern ELEMENT =
      Pattern.compile("<([A-Za-z_][^\\s/>]*+)(?:[^<]*/>|.*</\\1>)", Pattern.DOTALL);

  /** Where the time stands. */
  public enum TimePosition {
    /** First, or after fields only: {@code 192.0.2.4 - - [TIME]}, {@code level=info ts=TIME}. */
    HEADER,
    /** After words or a label: {@code Caused by: it expired at TIME}, {@code Date: TIME}. */
    SENTENCE,
    /** In an indented line, a list or single quotes. Also stands for a line with no time. */
    BODY
  }

  boolean isIndented() {
    return bytes[0] == ' ' || bytes[0] == '\t';
  }

  boolean announcesBody() {
    return bytes[bytes.length - 1] == ':';
  }

  /** Whether it is a JSON object, or an XML element that also ends on this line. */
  boolean isObject() {
    return bytes[0] == '{' || isElement();
  }

  private boolean isElement() {
    if (bytes[0] != '<' || bytes[bytes.length - 1] != '>') {
      return false;
    }
    return ELEMENT.matcher(new String(bytes, ISO_8859_1)).matches();
  }
}
