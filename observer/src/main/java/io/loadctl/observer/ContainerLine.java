package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.util.Arrays;

/**
 * Reads a line of a container runtime's log, and holds what it found until the next. Runtimes split
 * what a container writes into parts of 16 KiB:
 *
 * <pre>
 * 2026-09-30T09:05:01.000000001Z stdout P text                  CRI; F marks the last part
 * {"log":"text\n","stream":"stdout","time":"2026-09-30T..."}    Docker; so does the \n
 * </pre>
 */
final class ContainerLine {
  private static final int SHORTEST_TIME = 20;
  private static final int LONGEST_TIME = 35;
  private static final byte[] CRI_STDOUT = " stdout ".getBytes(US_ASCII);
  private static final byte[] CRI_STDERR = " stderr ".getBytes(US_ASCII);
  private static final byte[] DOCKER_START = "{\"log\":\"".getBytes(US_ASCII);
  private static final byte[] DOCKER_STREAM = "\",\"stream\":\"std".getBytes(US_ASCII);

  /** Where the container's own text lies; in any other line, all of it. Docker's is escaped. */
  int textFrom;

  int textTo;
  boolean isPartial;
  boolean isStderr;
  boolean isDocker;

  /** Whether the line is a runtime's. */
  boolean read(byte[] line, int from, int to) {
    textFrom = from;
    textTo = to;
    return to - from > SHORTEST_TIME
        && (line[from] == '{'
            ? readDocker(line, from, to)
            : line[from + 10] == 'T' && line[from + 4] == '-' && readCri(line, from, to));
  }

  private boolean readCri(byte[] line, int from, int to) {
    int space = from + SHORTEST_TIME;
    while (space < Math.min(to, from + LONGEST_TIME) && line[space] != ' ') {
      space++;
    }
    isStderr = has(line, space, to, CRI_STDERR);
    int tag = space + CRI_STDOUT.length;
    if (!(isStderr || has(line, space, to, CRI_STDOUT))
        || tag == to
        || (line[tag] != 'P' && line[tag] != 'F')
        || (tag + 1 < to && line[tag + 1] != ' ')) {
      return false;
    }
    isDocker = false;
    isPartial = line[tag] == 'P';
    textFrom = Math.min(tag + 2, to);
    return true;
  }

  private boolean readDocker(byte[] line, int from, int to) {
    if (!has(line, from, to, DOCKER_START)) {
      return false;
    }
    int close = from + DOCKER_START.length;
    int lastLineEnd = -1;
    for (; close < to && line[close] != '"'; close++) {
      if (line[close] == '\\' && ++close < to && line[close] == 'n') {
        lastLineEnd = close - 1;
      }
    }
    if (!has(line, close, to - 1, DOCKER_STREAM)) {
      return false;
    }
    isDocker = true;
    isStderr = line[close + DOCKER_STREAM.length] == 'e';
    isPartial = lastLineEnd != close - 2;
    textFrom = from + DOCKER_START.length;
    textTo = isPartial ? close : lastLineEnd;
    return true;
  }

  private static boolean has(byte[] line, int at, int to, byte[] expected) {
    return at + expected.length <= to
        && Arrays.equals(line, at, at + expected.length, expected, 0, expected.length);
  }
}
