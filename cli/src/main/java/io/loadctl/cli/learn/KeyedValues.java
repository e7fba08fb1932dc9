package io.loadctl.cli.learn;

import java.util.regex.Pattern;

/** Finds the end of a key's value, and gives the value the role that the key implies. */
final class KeyedValues {
  /** Objects within objects are read once for each, and this bounds the time for that. */
  private static final int LONGEST_VALUE = 8 << 10;

  private static final String ENDS_A_VALUE = " \t\n,;&|)]}\"<>";
  private static final Pattern PUBLIC_NAMESPACE =
      Pattern.compile(
          "https?://(www\\.w3\\.org|schemas\\.(microsoft\\.com|xmlsoap\\.org)|\\w+\\.apache\\.org)/[\\w./#-]*");
  private static final Pattern PROGRAM = Pattern.compile("[a-z][a-z0-9_/-]*");

  private KeyedValues() {}

  /** Marks the value that begins here: a string, a list, an object or a bare word. */
  static void markFrom(Passage text, int start, int limit, KeyMeaning meaning) {
    if (meaning == KeyMeaning.NONE || meaning == KeyMeaning.DESCRIPTION || start >= limit) {
      return;
    }
    int to = Math.min(limit, start + LONGEST_VALUE);
    int closing = text.isAnyOf(start, "\"'") ? text.closingQuote(start, to) : -1;
    if (closing >= 0) {
      mark(text, start + 1, closing, meaning);
    } else if (meaning == KeyMeaning.PEOPLE && text.at(start) == '{') {
      text.mark(start, bracketEnd(text, start, to), ValueRole.LIKELY_NAME);
    } else if (!text.isAnyOf(start, "{[(<")) {
      mark(text, start, bareEnd(text, start, to, meaning), meaning);
    } else if (meaning.isPrivate()) {
      text.mark(start, bracketEnd(text, start, to), ValueRole.PRIVATE);
    }
  }

  /** Marks a value whose end is known. */
  static void mark(Passage text, int from, int to, KeyMeaning meaning) {
    if (meaning.isPrivate()) {
      text.mark(from, to, ValueRole.PRIVATE);
    } else if (from < to && text.role(from) == ValueRole.TEXT) {
      text.mark(from, to, roleOf(text, from, to, meaning));
    }
  }

  private static ValueRole roleOf(Passage text, int from, int to, KeyMeaning meaning) {
    int digits = from;
    while (digits < to && text.isAnyOf(digits, "0123456789+-:")) {
      digits++;
    }
    boolean number = digits == to && to - from <= (meaning == KeyMeaning.SMALL_CODE ? 3 : 10);
    boolean hex = text.startsWith("0x", from) && to - from <= 18;
    return switch (meaning) {
      case EVENT_ID, SMALL_CODE, ZONE -> number || hex ? ValueRole.CODE : ValueRole.TEXT;
      case PROGRAM ->
          PROGRAM.matcher(text.text(from, to)).matches() ? ValueRole.KEY : ValueRole.TEXT;
      case NAMESPACE ->
          PUBLIC_NAMESPACE.matcher(text.text(from, to)).matches()
              ? ValueRole.STANDARD
              : ValueRole.TEXT;
      default -> ValueRole.TEXT;
    };
  }

  private static int bareEnd(Passage text, int start, int to, KeyMeaning meaning) {
    int end = text.find(ENDS_A_VALUE, start, to);
    while (end < to && continuesAfter(text, end, to, meaning)) {
      end = text.find(ENDS_A_VALUE, end + 1, to);
    }
    return end;
  }

  /** A name goes on with a capital, and a password may have any sign, as in "a&b;c". */
  private static boolean continuesAfter(Passage text, int end, int to, KeyMeaning meaning) {
    int next = text.find(ENDS_A_VALUE + "=:", end + 1, to);
    boolean key = text.isAnyOf(next, "=:");
    if (text.at(end) == ' ') {
      return !key && text.at(end - 1) != '=' && Character.isUpperCase(text.at(end + 1));
    }
    return meaning == KeyMeaning.PASSWORD
        && next > end + 1
        && text.isAnyOf(end, ",;&|")
        && !(key && Vocabulary.hasAllWords(text.bytes, end + 1, next));
  }

  private static int bracketEnd(Passage text, int start, int to) {
    int open = 0;
    for (int at = start; at < to; at++) {
      if (text.at(at) == '"') {
        at = Math.max(at, text.closingQuote(at, to));
      } else if (text.isAnyOf(at, "{[(") || at == start) {
        open++;
      } else if (text.isAnyOf(at, text.at(start) == '<' ? ">" : "}])") && --open == 0) {
        return at;
      }
    }
    return to;
  }
}
