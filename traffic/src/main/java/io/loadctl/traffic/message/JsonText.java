package io.loadctl.traffic.message;

import io.loadctl.traffic.stamp.StampWriter;

/**
 * Finds where something can be added to a text that is a JSON object or array, so that it stays
 * valid. Blanks may surround the JSON, and a syslog header or {@code @cee:} may come before it. It
 * allocates nothing, and belongs to one writer.
 */
final class JsonText {
  /** What an array has outside its strings, beside brackets and braces. */
  private static final String OUTSIDE_STRINGS = " ,:+-.0123456789Eaeflnrstu";

  /** Whether the text stands in a JSON string, and so has one more layer of escapes. */
  private final boolean escaped;

  /** The place that was found last. */
  int at;

  /** Whether that place takes a member, and not an array's element. */
  boolean inObject;

  /** Whether nothing is there yet, so that what is added needs no comma. */
  boolean isEmpty;

  private int open;
  private int close;

  JsonText(boolean escaped) {
    this.escaped = escaped;
  }

  /** Whether the whole text is a JSON object, as far as its two ends show. */
  boolean isObject(byte[] text, int start, int end) {
    return find(text, start, end) && text[open] == '{' && afterBlanks(text, start, end) == open;
  }

  /** Finds the first place. In an array that begins with an object, it is within that object. */
  boolean findFirstPlace(byte[] text, int start, int end) {
    if (!find(text, start, end)) {
      return false;
    }
    int first = afterBlanks(text, open + 1, close);
    at = (text[first] == '{' ? first : open) + 1;
    inObject = text[at - 1] == '{';
    isEmpty = text[afterBlanks(text, at, close)] == (inObject ? '}' : ']');
    return true;
  }

  /** Finds the last place. In an array that ends with an object, it is within that object. */
  boolean findLastPlace(byte[] text, int start, int end) {
    if (!find(text, start, end)) {
      return false;
    }
    int last = beforeBlanks(text, open, close) - 1;
    at = text[close] == ']' && text[last] == '}' ? last : close;
    inObject = text[at] == '}';
    isEmpty = text[beforeBlanks(text, open, at) - 1] == (inObject ? '{' : '[');
    return true;
  }

  private boolean find(byte[] text, int start, int end) {
    close = beforeBlanks(text, start, end) - 1;
    if (close <= start || (text[close] != '}' && text[close] != ']')) {
      return false;
    }
    open = afterBlanks(text, StampWriter.jsonStart(text, start, close), close);
    if (text[close] == ']') {
      return text[open] == '[' && isOneArray(text);
    }
    int first = afterBlanks(text, open + 1, close);
    return text[open] == '{' && (first == close || text[escaped ? first + 1 : first] == '"');
  }

  /** Its ends do not tell, since a plain line may be {@code [12:00:01] done [main]}. */
  private boolean isOneArray(byte[] text) {
    int depth = 0;
    boolean inString = false;
    boolean afterBackslash = false;
    for (int i = open; i < close; i++) {
      int next = text[i];
      if (escaped && next == '\\') {
        next = isEscapedBlank(text, i++) ? ' ' : text[i];
      }
      if (inString) {
        inString = afterBackslash || next != '"';
        afterBackslash = !afterBackslash && next == '\\';
      } else if (next == '"') {
        inString = true;
      } else if (next == '[' || next == '{') {
        depth++;
      } else if (next == ']' || next == '}') {
        depth--;
      } else if (!isOutsideStrings(next, depth)) {
        return false;
      }
      if (depth == 0) {
        return false;
      }
    }
    return depth == 1 && !inString;
  }

  private static boolean isOutsideStrings(int next, int depth) {
    return next == ':' ? depth > 1 : (next & 0xff) < ' ' || OUTSIDE_STRINGS.indexOf(next) >= 0;
  }

  private int afterBlanks(byte[] text, int from, int to) {
    int i = from;
    while (i < to && (isBlank(text[i]) || isEscapedBlank(text, i))) {
      i += text[i] == '\\' ? 2 : 1;
    }
    return i;
  }

  private int beforeBlanks(byte[] text, int from, int to) {
    int i = to;
    while (i > from && (isBlank(text[i - 1]) || (i - 2 >= from && isEscapedBlank(text, i - 2)))) {
      i -= isBlank(text[i - 1]) ? 1 : 2;
    }
    return i;
  }

  private static boolean isBlank(byte b) {
    return (b & 0xff) <= ' ';
  }

  private boolean isEscapedBlank(byte[] text, int i) {
    return escaped
        && text[i] == '\\'
        && (text[i + 1] == 't' || text[i + 1] == 'r' || text[i + 1] == 'n');
  }
}
