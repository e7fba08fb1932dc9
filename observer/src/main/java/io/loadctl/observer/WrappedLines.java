package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Works on lines that a shipper has each made a member of a JSON object of its own. */
final class WrappedLines {
  private WrappedLines() {}

  /**
   * Each line's string of that name, still with its escapes, and a line feed after it. A line that
   * has none stays as it is.
   */
  static byte[] unwrap(byte[] lines, int size, String member) {
    Pattern value =
        Pattern.compile(
            '"' + Pattern.quote(member) + "\" *: *\"((?:[^\"\\\\]++|\\\\.)*+)\"", Pattern.DOTALL);
    String all = new String(lines, 0, size, ISO_8859_1);
    Matcher found = value.matcher(all);
    StringBuilder texts = new StringBuilder();
    for (int start = 0, end; start < size; start = end + 1) {
      end = all.indexOf('\n', start);
      boolean has = found.region(start, end).find();
      texts.append(all, has ? found.start(1) : start, has ? found.end(1) : end).append('\n');
    }
    return texts.toString().getBytes(ISO_8859_1);
  }
}
