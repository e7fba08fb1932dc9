package io.loadctl.traffic.logfile;

import org.jspecify.annotations.Nullable;

/**
 * A line and the time that would be its own, if it began a record.
 *
 * @param layout equal for lines that have their time in the same place and spelling
 */
@SuppressWarnings("ArrayRecordComponent") // Nobody changes its bytes, or compares two lines.
public record LogLine(byte[] bytes, @Nullable FoundTime time, Place place, String layout) {
  /** Where the time stands. */
  public enum Place {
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

  boolean isObject() {
    return bytes[0] == '{';
  }
}
