package io.loadctl.observer;

/** Works on lines that each end with a line feed, and that a relay has put a header on. */
final class LineHeaders {
  /** RFC 5424's header has seven words, and structured data adds some. */
  static final int MAX_WORDS = 12;

  private LineHeaders() {}

  /**
   * Copies the lines without their headers, and returns the new size. A line's header is its first
   * words, up to {@code words} of them, as far as they are those of the last line but for their
   * numbers. So {@code 09:05:01 web1 app[7]: text} loses three words if the last line begins with
   * {@code 09:05:02 web1 app[12]: }, and {@code 09:05:01 Caused by:} loses one.
   */
  static int strip(byte[] lines, int size, int words, byte[] into) {
    int model = lineStart(lines, size - 1, 0);
    int out = 0;
    for (int start = 0; start < size; ) {
      int text = afterHeader(lines, start, model, words);
      start = lineEnd(lines, text, size, 0) + 1;
      System.arraycopy(lines, text, into, out, start - text);
      out += start - text;
    }
    return out;
  }

  private static int afterHeader(byte[] lines, int start, int model, int words) {
    int text = start;
    int at = start;
    int other = model;
    for (int left = words; left > 0 && lines[at] != '\n'; ) {
      if (isDigit(lines[at]) && isDigit(lines[other])) {
        at = afterNumber(lines, at);
        other = afterNumber(lines, other);
      } else if (lines[at++] != lines[other++]) {
        break;
      } else if (lines[at - 1] == ' ') {
        text = at;
        left--;
      }
    }
    return text;
  }

  /** Where the line starts that is so many lines before the one at {@code at}. */
  static int lineStart(byte[] lines, int at, int linesBefore) {
    int start = at;
    for (int left = linesBefore; start > 0; start--) {
      if (lines[start - 1] == '\n' && left-- == 0) {
        break;
      }
    }
    return start;
  }

  /** The line feed of the line that is so many lines after the one at {@code at}. */
  static int lineEnd(byte[] lines, int at, int size, int linesAfter) {
    int end = at;
    for (int left = linesAfter; end < size - 1; end++) {
      if (lines[end] == '\n' && left-- == 0) {
        break;
      }
    }
    return end;
  }

  private static int afterNumber(byte[] lines, int start) {
    int at = start;
    while (isDigit(lines[at])) {
      at++;
    }
    return at;
  }

  private static boolean isDigit(byte b) {
    return b >= '0' && b <= '9';
  }
}
