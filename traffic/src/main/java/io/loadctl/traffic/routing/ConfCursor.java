package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A position in an rsyslog.conf, which moves over its comments, strings and parameter lists. */
final class ConfCursor {
  private static final Pattern NAME = Pattern.compile("[\\w.]++");

  private final String text;
  private final List<ConfLine> lines;
  private final int[] starts;
  private int at;

  ConfCursor(List<ConfLine> lines) {
    this.lines = lines;
    this.starts = new int[lines.size()];
    StringBuilder all = new StringBuilder();
    for (int i = 0; i < starts.length; i++) {
      starts[i] = all.length();
      all.append(lines.get(i).text()).append('\n');
    }
    this.text = all.toString();
  }

  /** Moves past white space and comments, and says whether anything follows. */
  boolean more() {
    while (at < text.length()) {
      if (text.charAt(at) == '#') {
        restOfLine();
      } else if (text.startsWith("/*", at)) {
        int end = text.indexOf("*/", at + 2);
        at = end < 0 ? text.length() : end + 2;
      } else if (Character.isWhitespace(text.charAt(at))) {
        at++;
      } else {
        return true;
      }
    }
    return false;
  }

  int line() {
    int index = Arrays.binarySearch(starts, at);
    return lines.get(index < 0 ? -index - 2 : index).number();
  }

  boolean atLineStart() {
    return at == 0 || text.charAt(at - 1) == '\n';
  }

  boolean sees(Pattern token) {
    return more() && token.matcher(text).region(at, text.length()).lookingAt();
  }

  /** The next token if it is of this kind, or else null. */
  @Nullable String take(Pattern token) {
    more();
    Matcher found = token.matcher(text).region(at, text.length());
    if (!found.lookingAt()) {
      return null;
    }
    at = found.end();
    return found.group();
  }

  boolean take(char symbol) {
    boolean found = more() && text.charAt(at) == symbol;
    at += found ? 1 : 0;
    return found;
  }

  String restOfLine() {
    int from = at;
    at = Math.max(at, text.indexOf('\n', at));
    return text.substring(from, at);
  }

  /** What comes before this token, which is taken too. Strings may hold the token. */
  String upTo(Pattern token, String name) {
    int line = line();
    int from = at;
    while (more()) {
      int end = at;
      if (take(token) != null) {
        return text.substring(from, end).strip();
      }
      skipToken();
    }
    throw new BadInputException("line " + line, "this statement lacks its " + name);
  }

  /** After a {@code (}: the {@code name="value"} pairs up to its {@code )}, names in lower case. */
  Map<String, String> parameters() {
    int line = line();
    Map<String, String> parameters = new HashMap<>();
    while (!take(')')) {
      if (!more()) {
        throw new BadInputException("line " + line, "this ( is never closed; add the )");
      }
      String name = take(NAME);
      if (name == null) {
        skipToken();
      } else if (take('=') && more() && text.charAt(at) == '"') {
        parameters.put(name.toLowerCase(Locale.ROOT), string());
      }
    }
    return parameters;
  }

  /** The content of the quoted string that starts here. */
  String string() {
    int line = line();
    char quote = text.charAt(at);
    StringBuilder content = new StringBuilder();
    for (at++; at < text.length(); at++) {
      if (text.charAt(at) == quote) {
        at++;
        return content.toString();
      }
      at += text.charAt(at) == '\\' ? 1 : 0;
      content.append(text.charAt(at));
    }
    throw new BadInputException("line " + line, "this " + quote + " is never closed");
  }

  private void skipToken() {
    if ("\"'`".indexOf(text.charAt(at)) >= 0) {
      string();
    } else if (take(NAME) == null) {
      at++;
    }
  }
}
