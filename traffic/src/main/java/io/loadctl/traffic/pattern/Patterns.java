package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.syslog.TimeFormat;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Parses the patterns of one stream, which share their dictionary, named values and limits. */
public final class Patterns {
  private static final int MAX_LENGTH = 1 << 17;

  private final FunctionElements calls;
  private final Map<String, PatternParser.Definition> names = new HashMap<>();

  /** Takes the words, and the format of a {@code timestamp} that names none. */
  public Patterns(Dictionary dictionary, TimeFormat defaultTime) {
    this.calls = new FunctionElements(dictionary, defaultTime, new CostLimit());
  }

  /** The pattern that stands for exactly this text. */
  public static String quote(String text) {
    return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"") + '"';
  }

  /** What does not start like a pattern is bare text, and stands for itself. */
  public Element parse(String text) {
    if (text.length() > MAX_LENGTH) {
      throw new BadInputException("longer than the limit of 131,072 characters");
    }
    return startsLikePattern(text)
        ? new PatternParser(text, calls, names).pattern()
        : new Text(text);
  }

  /** Exactly {@code count} distinct values of a pattern, as {@code pool} makes them. */
  public Element pool(int count, String text) {
    return new PatternParser(startsLikePattern(text) ? text : quote(text), calls, names)
        .pool(count);
  }

  /** How often {@code stamp} and {@code padding} occur in the patterns that were parsed. */
  public int slots() {
    return calls.budget().slots();
  }

  /** The prefix with a number from 1 to {@code count}, each once in every round. */
  public static Element numbered(String prefix, int count) {
    return new Sequence(List.of(new Text(prefix), Numbers.inTurn(count)));
  }

  /** Other text is bare, and the same in every message. */
  public static boolean startsLikePattern(String text) {
    PatternCursor source = new PatternCursor(text);
    if ("([\"".indexOf(source.peek()) >= 0) {
      return true;
    }
    if (source.skip('$')) {
      return !source.name().isEmpty() && (source.isAtEnd() || source.peek() == '=');
    }
    String name = source.name();
    Builtin function = Builtin.find(name);
    return function != null
        && function.mayBeginPattern()
        && (source.isAtEnd() || text.strip().startsWith(name + "("));
  }
}
