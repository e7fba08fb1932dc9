package io.loadctl.traffic.pattern;

import java.util.List;
import java.util.Set;
import java.util.TreeSet;

/** The names of the language's functions, to tell which of them another process must know. */
public final class FunctionNames {
  private FunctionNames() {}

  public static List<String> all() {
    return Builtin.labels();
  }

  /** Those that a pattern calls. Bare text calls none, and neither do quoted text and $names. */
  public static Set<String> in(String pattern) {
    Set<String> called = new TreeSet<>();
    String text = pattern.strip();
    boolean mayBeBare = !text.isEmpty() && "([$\"".indexOf(text.charAt(0)) < 0;
    int at = 0;
    while (at < text.length()) {
      int end = text.charAt(at) == '"' ? afterQuote(text, at) : afterWord(text, at + 1);
      String word = text.substring(at, end);
      boolean isFunction = Builtin.find(word) != null;
      if (at == 0
          && mayBeBare
          && !(isFunction && (end == text.length() || text.charAt(end) == '('))) {
        break;
      }
      if (isFunction) {
        called.add(word);
      }
      at = isNamePart(text.charAt(at)) || text.charAt(at) == '"' ? end : at + 1;
    }
    return called;
  }

  private static int afterQuote(String text, int opening) {
    int at = opening + 1;
    while (at < text.length() && text.charAt(at) != '"') {
      at += text.charAt(at) == '\\' ? 2 : 1;
    }
    return Math.min(text.length(), at + 1);
  }

  private static int afterWord(String text, int from) {
    int at = from;
    while (at < text.length() && isNamePart(text.charAt(at))) {
      at++;
    }
    return at;
  }

  private static boolean isNamePart(char c) {
    return Character.isLetterOrDigit(c) || c == '_' || c == '$';
  }
}
