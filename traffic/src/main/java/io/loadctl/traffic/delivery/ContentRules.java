package io.loadctl.traffic.delivery;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import io.loadctl.traffic.input.BadInputException;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.regex.Matcher;

/**
 * The expressions of {@code --forbid} and {@code --require}. Matching takes time in proportion to
 * the text, whatever the expression. Any thread may call it.
 */
public final class ContentRules {
  public static final ContentRules NONE = new ContentRules(List.of(), List.of());

  private static final int MAX_RULES = 32;
  private static final int MAX_LENGTH = 1024;
  private static final int MAX_EXPANDED_LENGTH = 20_000;

  /**
   * A quoted text, an escape, a class, a setting of flags, a counted repeat with its last number,
   * or any one character.
   */
  private static final java.util.regex.Pattern TOKEN =
      java.util.regex.Pattern.compile(
          "(?s)\\\\Q(?<quoted>.*?)(?:\\\\E|$)|\\\\[xpP]\\{[^}]*+}|\\\\.|\\[\\^?+]?+(?:\\[:\\^?\\w++:]|\\\\.|[^]])*+]"
              + "|\\(\\?[\\w-]*+\\)|\\{(?:\\d++,)?(?<times>\\d{1,9}),?}|.");

  private final List<Pattern> forbidden;
  private final List<Pattern> required;

  private ContentRules(List<Pattern> forbidden, List<Pattern> required) {
    this.forbidden = forbidden;
    this.required = required;
  }

  /**
   * Compiles both lists.
   *
   * @throws BadInputException whose place is a flag
   */
  public static ContentRules of(List<String> forbid, List<String> require) {
    return new ContentRules(compile("--forbid", forbid), compile("--require", require));
  }

  public boolean isEmpty() {
    return forbidden.isEmpty() && required.isEmpty();
  }

  /** Whether a {@code --forbid} matches somewhere in this UTF-8 text. */
  public boolean isForbidden(byte[] text) {
    return forbidden.stream().anyMatch(rule -> rule.matcher(text).find());
  }

  /** Whether a {@code --require} matches in neither form of a UTF-8 text. */
  public boolean isUnmatched(byte[] text, byte[] otherForm) {
    return required.stream()
        .anyMatch(rule -> !rule.matcher(text).find() && !rule.matcher(otherForm).find());
  }

  private static List<Pattern> compile(String flag, List<String> expressions) {
    if (expressions.size() > MAX_RULES) {
      throw new BadInputException(flag, "the limit is " + MAX_RULES + " expressions");
    }
    return expressions.stream().map(expression -> compile(flag, expression)).toList();
  }

  private static Pattern compile(String flag, String expression) {
    if (expression.isEmpty()) {
      throw new BadInputException(flag, "it is empty, and so would match every message");
    }
    if (expression.length() > MAX_LENGTH || isTooLongExpanded(expression)) {
      throw new BadInputException(
          flag, "the limit is 1,024 characters, and 20,000 with the repeats written out");
    }
    try {
      return Pattern.compile(expression);
    } catch (PatternSyntaxException e) {
      throw new BadInputException(
          flag,
          "%s in %s; the syntax is RE2's, which has no look-around and no back-references"
              .formatted(e.getDescription(), expression));
    }
  }

  /** RE2/J writes repeats out, so {@code ((a{999}){999}){999}} would fill any heap. */
  private static boolean isTooLongExpanded(String expression) {
    Deque<Long> groupStarts = new ArrayDeque<>();
    long length = 0;
    long lastItem = 0;
    for (Matcher token = TOKEN.matcher(expression); token.find(); ) {
      if (token.group("times") != null) {
        long times = Math.max(1, Long.parseLong(token.group("times")));
        length += lastItem * (times - 1);
        lastItem *= times;
      } else if (token.group().equals(")") && !groupStarts.isEmpty()) {
        lastItem = length - groupStarts.pop();
      } else if (token.group("quoted") != null) {
        length += token.group("quoted").length();
        lastItem = token.group("quoted").isEmpty() ? lastItem : 1;
      } else if (token.group().matches("[*+?]|\\(\\?.*")) {
        // These are no items, so in (a{9})?(?i){9} the last repeat is still that of the group.
        length++;
      } else {
        if (token.group().equals("(")) {
          groupStarts.push(length);
        }
        lastItem = 1;
        length++;
      }
      if (length > MAX_EXPANDED_LENGTH) {
        return true;
      }
    }
    return false;
  }
}
