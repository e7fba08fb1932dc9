package io.loadctl.traffic.stamp;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.regex.Pattern;

/** Tells from the bytes around a stamp whether a pipeline has parsed its message into fields. */
final class Surroundings {
  /** Longer than any name of a field. */
  private static final int NAME_BYTES = 64;

  /** One word, or HTTP's request line. A whole text has more words. */
  private static final Pattern PARSED_VALUE =
      Pattern.compile("\\S++|[A-Z]++ \\S++ HTTP\\\\?/[\\d.]++");

  /** JSON, structured data or logfmt, and CSV. */
  private static final Pattern BEFORE_VALUE = Pattern.compile("(\"\\s*:\\s*|=|,|\\[)\"$");

  private static final Pattern TEXT_MEMBER =
      Pattern.compile("\"(message|short_message|_?msg|log|body|event|line|MESSAGE)\\\\*\"\\s*:");

  private Surroundings() {}

  /** The length of the quoted value that holds the stamp, if it is a parsed one; otherwise -1. */
  static int parsedValueLength(byte[] text, int from, int at, int to) {
    int open = openingQuote(text, from, at);
    int close = at;
    while (close < to && text[close] != '"') {
      close++;
    }
    boolean quoted =
        open >= from
            && close < to
            && BEFORE_VALUE.matcher(string(text, Math.max(from, open - 8), open + 1)).find();
    return quoted ? lengthIfParsed(text, open + 1, close) : -1;
  }

  /** The same among a record's fields, of which each ends with a line feed. */
  static int parsedFieldLength(byte[] text, int from, int at, int to) {
    int close = at;
    while (close < to && text[close] != '\n') {
      close++;
    }
    return lengthIfParsed(text, Coverage.lastLine(text, from, at), close);
  }

  /** The name of the JSON member whose string holds the stamp; empty if there is none. */
  static String memberName(byte[] text, int from, int at) {
    int open = openingQuote(text, from, at);
    int close = open - 1;
    while (close >= from && (text[close] == ' ' || text[close] == ':')) {
      close--;
    }
    if (close < from || close == open - 1 || text[close] != '"') {
      return "";
    }
    return string(text, openingQuote(text, Math.max(from, close - NAME_BYTES), close) + 1, close);
  }

  /**
   * How many more JSON objects and arrays are open at {@code to} than in the string at {@code
   * from}.
   */
  static int depthGained(byte[] text, int from, int to) {
    int depth = 0;
    boolean inString = true;
    for (int at = from; at < to; at++) {
      if (text[at] == '\\') {
        at++;
      } else if (text[at] == '"') {
        inString = !inString;
      } else if (!inString && (text[at] == '{' || text[at] == '[')) {
        depth++;
      } else if (!inString && (text[at] == '}' || text[at] == ']')) {
        depth--;
      }
    }
    return depth;
  }

  /** Whether a string begins or ends in {@code [from, to)}. */
  static boolean hasQuote(byte[] text, int from, int to) {
    return openingQuote(text, from, to) >= from;
  }

  /** Whether a record whose stamp is in a field has a text: a usual member, or a syslog MSG. */
  static boolean hasText(byte[] text, int from, int at, int to) {
    String after = string(text, at + Stamps.BYTES, to);
    int dataEnd = after.indexOf("] ");
    return (dataEnd >= 0 && !after.substring(dataEnd + 1).isBlank())
        || TEXT_MEMBER.matcher(string(text, from, to)).find();
  }

  private static int lengthIfParsed(byte[] text, int from, int to) {
    return PARSED_VALUE.matcher(string(text, from, to)).matches() ? to - from : -1;
  }

  /** The last quote before {@code at} that is not escaped, or else {@code from - 1}. */
  private static int openingQuote(byte[] text, int from, int at) {
    int open = at - 1;
    while (open >= from && (text[open] != '"' || Escapes.isEscaped(text, from, open))) {
      open--;
    }
    return open;
  }

  private static String string(byte[] text, int from, int to) {
    return new String(text, from, to - from, ISO_8859_1);
  }
}
