package io.loadctl.traffic.pattern;

import io.loadctl.traffic.input.BadInputException;
import java.math.BigDecimal;
import java.util.HexFormat;

/** A pattern's text with a cursor. It reads tokens, and words an error with its place. */
final class PatternCursor {
  private static final int SHOWN_AROUND = 50;
  private static final int LONGEST_NUMBER = 40;

  private final String text;
  private int at;

  PatternCursor(String text) {
    this.text = text;
  }

  /** Where the next token starts. */
  int offset() {
    while (at < text.length() && isBlank(text.charAt(at))) {
      at++;
    }
    return at;
  }

  boolean isAtEnd() {
    return offset() == text.length();
  }

  /** The next token's first character, or NUL at the end. */
  char peek() {
    return isAtEnd() ? '\0' : text.charAt(at);
  }

  boolean skip(char wanted) {
    boolean found = peek() == wanted;
    at += found ? 1 : 0;
    return found;
  }

  /** Letters, digits and underscores; empty if there are none. */
  String name() {
    int start = offset();
    while (at < text.length()
        && (Character.isLetterOrDigit(text.charAt(at)) || text.charAt(at) == '_')) {
      at++;
    }
    return text.substring(start, at);
  }

  boolean isAtNumber() {
    return "-.0123456789".indexOf(peek()) >= 0;
  }

  /** The rest of an argument that was written without quotes, such as a network. */
  String bareArgument() {
    int start = offset();
    while (at < text.length() && ",)".indexOf(text.charAt(at)) < 0) {
      at++;
    }
    return text.substring(start, at).strip();
  }

  BigDecimal number() {
    int start = offset();
    while (at < text.length() && "-._0123456789".indexOf(text.charAt(at)) >= 0) {
      at++;
    }
    String digits = text.substring(start, at).replace("_", "");
    if (digits.length() > LONGEST_NUMBER || !digits.matches("-?(\\d+(\\.\\d+)?|\\.\\d+)")) {
      throw error(start, "expected a number");
    }
    return new BigDecimal(digits);
  }

  /** A string in double quotes, with JSON's escapes. */
  String string() {
    int start = offset();
    StringBuilder value = new StringBuilder();
    for (at++; at < text.length() && text.charAt(at) != '"'; ) {
      char next = text.charAt(at++);
      value.append(next == '\\' && at < text.length() ? escaped() : next);
    }
    if (at == text.length()) {
      throw error(start, "this string has no closing quote");
    }
    at++;
    if (value.codePoints().anyMatch(c -> Character.getType(c) == Character.SURROGATE)) {
      throw error(start, "this string holds half of a surrogate pair");
    }
    return value.toString();
  }

  /** Shows the line, or the part of it around the place, with a caret below. */
  BadInputException error(int offset, String problem) {
    int lineStart = text.lastIndexOf('\n', offset - 1) + 1;
    int lineEnd = text.indexOf('\n', offset) < 0 ? text.length() : text.indexOf('\n', offset);
    int from = Math.max(lineStart, offset - SHOWN_AROUND);
    int to = Math.min(lineEnd, offset + SHOWN_AROUND);
    String before = (from > lineStart ? "..." : "") + text.substring(from, offset);
    String shown = before + text.substring(offset, to) + (to < lineEnd ? "..." : "");
    String caret = " ".repeat(before.codePointCount(0, before.length())) + "^";
    long line = text.chars().limit(offset).filter(c -> c == '\n').count() + 1;
    String place = "column " + (text.codePointCount(lineStart, offset) + 1);
    return new BadInputException(
        text.strip().indexOf('\n') < 0 ? place : "line " + line + ", " + place,
        problem + "\n  " + shown.replaceAll("\\p{Cntrl}", " ") + "\n  " + caret);
  }

  private char escaped() {
    char letter = text.charAt(at++);
    int known = "\"\\/bfnrt".indexOf(letter);
    if (known >= 0) {
      return "\"\\/\b\f\n\r\t".charAt(known);
    }
    if (letter == 'u'
        && at + 4 <= text.length()
        && text.substring(at, at + 4).chars().allMatch(HexFormat::isHexDigit)) {
      at += 4;
      return (char) HexFormat.fromHexDigits(text, at - 4, at);
    }
    throw error(at - 2, "expected one of \\\" \\\\ \\/ \\b \\f \\n \\r \\t \\uXXXX");
  }

  /** Text copied from a web page has no-break spaces. */
  private static boolean isBlank(char c) {
    return Character.isWhitespace(c) || Character.isSpaceChar(c);
  }
}
