package io.loadctl.cli.learn;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * A record, or a string of it with its escapes decoded. What is marked in a passage is marked in
 * the record, so JSON within a string within JSON is read like any other JSON.
 */
final class Passage {
  /** In place of a quote, it says that a string is the text of an XML element. */
  static final int XML_TEXT = '<';

  private static final List<String> ENTITIES =
      List.of("&lt;", "&gt;", "&amp;", "&quot;", "&apos;", "&nbsp;");
  private static final int ESCAPE = 27;
  private static final int LONGEST_COLOUR = 20;

  final byte[] bytes;
  final int length;
  private final MarkedText record;

  /** Where each byte, and the end, is in the record. Null for the record itself. */
  private final int @Nullable [] origins;

  /** The character of the escape that was read last. */
  private int decoded;

  private @Nullable Boolean xml;

  Passage(MarkedText record) {
    this(record, record.bytes, record.bytes.length, null);
  }

  private Passage(MarkedText record, byte[] bytes, int length, int @Nullable [] origins) {
    this.record = record;
    this.bytes = bytes;
    this.length = length;
    this.origins = origins;
  }

  /** A byte, or a space outside the passage. */
  int at(int at) {
    return at >= 0 && at < length ? bytes[at] & 0xff : ' ';
  }

  boolean isAnyOf(int at, String wanted) {
    return wanted.indexOf(at(at)) >= 0;
  }

  boolean startsWith(String wanted, int start) {
    for (int i = 0; i < wanted.length(); i++) {
      if (at(start + i) != wanted.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  /** The place of the first of these characters, or else {@code to}. */
  int find(String wanted, int from, int to) {
    int at = from;
    while (at < to && !isAnyOf(at, wanted)) {
      at++;
    }
    return at;
  }

  int skipBlanks(int from, int to) {
    int at = from;
    while (at < to && at(at) <= ' ') {
      at++;
    }
    return at;
  }

  /** The last character before this place that is no blank. */
  int before(int start) {
    int at = start - 1;
    while (at >= 0 && at(at) <= ' ') {
      at--;
    }
    return at(at);
  }

  String text(int from, int to) {
    return new String(bytes, from, to - from, ISO_8859_1);
  }

  void mark(int from, int to, ValueRole role) {
    record.mark(origin(from), origin(to), role);
  }

  void markEnclosed(int from, int to) {
    record.enclosed.set(origin(from), origin(to));
  }

  ValueRole role(int at) {
    return record.role(origin(at));
  }

  /** Whether some tag in it is closed. Otherwise {@code <ann>} is more likely a name. */
  boolean isXml() {
    if (xml == null) {
      String all = text(0, length);
      xml = all.contains("</") || all.contains("/>");
    }
    return xml;
  }

  /** The place of the quote that closes this one on its line, or -1. CSV doubles a quote. */
  int closingQuote(int opening, int to) {
    int quote = at(opening);
    for (int at = opening + 1; at < to && bytes[at] != '\n'; at++) {
      if (bytes[at] == '\\' || (bytes[at] == quote && at + 1 < to && bytes[at + 1] == quote)) {
        at++;
      } else if (bytes[at] == quote) {
        return at;
      }
    }
    return -1;
  }

  /**
   * A string without its escapes. Null if it has none, or if a backslash begins none: then
   * "C:\Users\tom" is a path, and its t is part of a name.
   */
  @Nullable Passage decode(int from, int to, int quote) {
    boolean any = false;
    for (int at = from; at < to; at++) {
      int end = stringEscapeEnd(at, quote);
      if (end > to || (end == at && bytes[at] == '\\' && quote != XML_TEXT)) {
        return null;
      }
      any |= end > at;
      at = Math.max(at, end - 1);
    }
    if (!any) {
      return null;
    }
    byte[] plain = new byte[to - from];
    int[] places = new int[to - from + 1];
    int count = 0;
    for (int at = from; at < to; count++) {
      int end = stringEscapeEnd(at, quote);
      places[count] = origin(at);
      plain[count] = end == at ? bytes[at] : (byte) (decoded < 128 ? decoded : standIn());
      at = end == at ? at + 1 : markDecoded(at, end);
    }
    places[count] = origin(to);
    return new Passage(record, plain, count, places);
  }

  /** Marks an escape outside a string. Returns its end, or the next place if there is none. */
  int markEscape(int at, int to) {
    int end =
        switch (at(at)) {
          case '\\' -> backslashEnd(at, false);
          case '&' -> entityEnd(at);
          case '%' -> readNumber(at + 1, 2, 16) ? at + 3 : at;
          case '#' -> readNumber(at + 1, 3, 8) && decoded < ' ' ? at + 4 : at;
          case ESCAPE -> decodeAs(ESCAPE, at + 1);
          default -> at;
        };
    end = end > at && decoded == ESCAPE ? colourEnd(end) : end;
    return end == at || end > to ? at + 1 : markDecoded(at, end);
  }

  /** An escaped letter is part of its word, and is replaced with it. Any other escape stays. */
  private int markDecoded(int from, int to) {
    // An escape of one byte beyond ASCII is only a part of a character.
    boolean letter = MarkedText.isWordCharacter(decoded) || (decoded > 127 && to - from <= 4);
    int sign = at(from) == '%' ? MarkedText.JOINS : MarkedText.PUNCTUATION;
    record.setCharacters(
        origin(from), origin(to), letter ? SampleValue.LOWER | SampleValue.NOT_HEX : sign);
    return to;
  }

  private int standIn() {
    return MarkedText.isWordCharacter(decoded) ? 'z' : ' ';
  }

  private int stringEscapeEnd(int at, int quote) {
    int first = bytes[at];
    if (quote == XML_TEXT) {
      return first == '&' ? entityEnd(at) : at;
    }
    if (first == '\\') {
      return backslashEnd(at, true);
    }
    return first == quote && at(at + 1) == quote ? decodeAs(quote, at + 2) : at;
  }

  /** Outside a string, the \n of DOMAIN\nancy is no escape. */
  private int backslashEnd(int at, boolean inString) {
    int next = at(at + 1);
    if (next == 'u' || next == 'x') {
      int digits = next == 'u' ? 4 : 2;
      return readNumber(at + 2, digits, 16) ? at + 2 + digits : at;
    }
    int control = "nrtbf".indexOf(next);
    if (control >= 0) {
      boolean name = Character.isLowerCase(at(at + 2)) && !startsWith("\\tat ", at);
      return inString || !name ? decodeAs("\n\r\t\b\f".charAt(control), at + 2) : at;
    }
    if (inString && readNumber(at + 1, 3, 8)) {
      return at + 4;
    }
    // CEF escapes an equals sign so that the word before it is not taken for a key.
    return inString && !MarkedText.isWordByte(next)
        ? decodeAs(next == '=' ? ' ' : next, at + 2)
        : at;
  }

  private int entityEnd(int at) {
    for (int i = 0; i < ENTITIES.size(); i++) {
      if (startsWith(ENTITIES.get(i), at)) {
        return decodeAs("<>&\"' ".charAt(i), at + ENTITIES.get(i).length());
      }
    }
    boolean hex = at(at + 2) == 'x';
    int first = at + (hex ? 3 : 2);
    int end = at(at + 1) == '#' ? find(";", first, first + 7) : first;
    return end > first && at(end) == ';' && readNumber(first, end - first, hex ? 16 : 10)
        ? end + 1
        : at;
  }

  private int colourEnd(int start) {
    int end = start + 1;
    while (end - start < LONGEST_COLOUR && isAnyOf(end, "0123456789;")) {
      end++;
    }
    return at(start) == '[' && at(end) == 'm' ? end + 1 : start;
  }

  private boolean readNumber(int start, int digits, int radix) {
    decoded = 0;
    for (int at = start; at < start + digits; at++) {
      int digit = Character.digit(at(at), radix);
      if (digit < 0) {
        return false;
      }
      decoded = decoded * radix + digit;
    }
    return true;
  }

  private int decodeAs(int character, int end) {
    decoded = character;
    return end;
  }

  private int origin(int at) {
    return origins == null ? at : origins[at];
  }
}
