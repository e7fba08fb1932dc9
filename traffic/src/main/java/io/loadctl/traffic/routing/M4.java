package io.loadctl.traffic.routing;

import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Set;

/** The part of m4 that illumos's files use: quotes, comments, {@code dnl} and {@code ifdef}. */
final class M4 {
  private static final int DEEPEST = 20;
  // What illumos's m4 and syslogd define besides LOGHOST.
  private static final Set<String> ALWAYS_DEFINED = Set.of("unix", "sun");
  private static final Set<String> OTHER_MACROS =
      Set.of("define", "undefine", "ifelse", "include", "sinclude", "changequote", "divert");

  private final String file;
  private final boolean loghost;
  private final RoutingTable table;
  private final List<ConfLine> lines = new ArrayList<>();
  private final StringBuilder current = new StringBuilder();
  private int currentNumber;
  private int counted;
  private int number = 1;

  private M4(String file, boolean loghost, RoutingTable table) {
    this.file = file;
    this.loghost = loghost;
    this.table = table;
  }

  static List<ConfLine> expand(String file, boolean loghost, RoutingTable table) {
    M4 m4 = new M4(file + "\n", loghost, table);
    m4.expand(0, file.length() + 1, 0);
    return m4.lines;
  }

  private void expand(int from, int to, int depth) {
    for (int at = from; at < to; ) {
      char c = file.charAt(at);
      if (c == '#') {
        at = copy(at, Math.min(file.indexOf('\n', at), to));
      } else if (depth > 0 && (c == '`' || c == '\'')) {
        // An argument is read twice, so its quotes protect nothing but its commas.
        at++;
      } else if (c == '`') {
        at = copy(at + 1, closingQuote(at)) + 1;
      } else if (isWordPart(c)) {
        at = word(at, to, depth);
      } else {
        at = copy(at, at + 1);
      }
    }
  }

  private int word(int from, int to, int depth) {
    int end = from;
    while (end < to && isWordPart(file.charAt(end))) {
      end++;
    }
    String word = file.substring(from, end).toLowerCase(Locale.ROOT);
    boolean called = end < to && file.charAt(end) == '(';
    if (word.equals("dnl")) {
      return Math.min(file.indexOf('\n', end) + 1, to);
    }
    if (!called || !(word.equals("ifdef") || OTHER_MACROS.contains(word))) {
      return copy(from, end);
    }
    if (depth == DEEPEST) {
      throw new BadInputException("line " + lineAt(from), "ifdef is nested more than 20 deep");
    }
    List<Integer> edges = argumentEdges(end, to);
    if (word.equals("ifdef")) {
      String name = file.substring(end + 1, edges.get(1)).replaceAll("[`'\\s]", "");
      boolean defined = name.equalsIgnoreCase("LOGHOST") ? loghost : ALWAYS_DEFINED.contains(name);
      int chosen = defined ? 1 : 2;
      if (chosen + 1 < edges.size()) {
        int start = edges.get(chosen) + 1;
        while (Character.isWhitespace(file.charAt(start))) {
          start++;
        }
        expand(start, edges.get(chosen + 1), depth + 1);
      }
    } else {
      table.notModelled(lineAt(from), "the m4 macro " + word + "; only ifdef is");
    }
    return edges.get(edges.size() - 1) + 1;
  }

  /** Where a call's parentheses and the commas between its arguments are. */
  private List<Integer> argumentEdges(int open, int to) {
    List<Integer> edges = new ArrayList<>(List.of(open));
    int nesting = 0;
    for (int at = open + 1; at < to; at++) {
      char c = file.charAt(at);
      if (c == '`') {
        at = closingQuote(at);
      } else if (c == '#') {
        at = file.indexOf('\n', at);
      } else if (c == '(') {
        nesting++;
      } else if (nesting > 0) {
        nesting -= c == ')' ? 1 : 0;
      } else if (c == ',' || c == ')') {
        edges.add(at);
        if (c == ')') {
          return edges;
        }
      }
    }
    throw new BadInputException("line " + lineAt(open), "this ( is never closed; add the )");
  }

  private int closingQuote(int open) {
    int nesting = 0;
    for (int at = open; at < file.length(); at++) {
      nesting += file.charAt(at) == '`' ? 1 : file.charAt(at) == '\'' ? -1 : 0;
      if (nesting == 0) {
        return at;
      }
    }
    throw new BadInputException("line " + lineAt(open), "this ` is never closed; add the '");
  }

  private int copy(int from, int to) {
    for (int at = from; at < to; at++) {
      if (current.isEmpty()) {
        currentNumber = lineAt(at);
      }
      if (file.charAt(at) == '\n') {
        lines.add(new ConfLine(currentNumber, current.toString()));
        current.setLength(0);
      } else {
        current.append(file.charAt(at));
      }
    }
    return to;
  }

  /** Positions are only ever asked for in rising order. */
  private int lineAt(int position) {
    for (; counted < position; counted++) {
      number += file.charAt(counted) == '\n' ? 1 : 0;
    }
    return number;
  }

  private static boolean isWordPart(char c) {
    return c == '_' || Character.isLetterOrDigit(c);
  }
}
