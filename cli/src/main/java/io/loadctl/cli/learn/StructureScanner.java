package io.loadctl.cli.learn;

import java.util.regex.Pattern;

/**
 * Marks the keys and the escapes of JSON, key=value and XML, wherever they stand in a record and
 * however they are nested in each other.
 *
 * <p>It is no strict parser. A log mixes these forms with free text and cuts long records short,
 * and a library's parser would refuse such a record whole. A value's role is marked first, and the
 * scan then goes on into the value, so that keys within it are found too.
 */
final class StructureScanner {
  /** Strings within strings. What lies deeper is free text. */
  private static final int MAX_DEPTH = 8;

  /** The name attribute of these is a key, as in {@code <Data Name="LogonType">3</Data>}. */
  private static final WordSet NAMED_BY_ATTRIBUTE =
      new WordSet("data field param parameter property attribute provider");

  private static final Pattern IN_ONE_CASE = Pattern.compile("[a-z_]+|[A-Z_]+");

  private final KeyMeaning.Cache meanings = new KeyMeaning.Cache();
  private int depth;
  private boolean inTag;

  void scan(Passage text, int from, int to) {
    int braces = 0;
    boolean mayBeEscaped = true;
    int at = from;
    while (at < to) {
      int next = text.at(at);
      if (next == ' ') {
        at++;
      } else if (MarkedText.isWordByte(next) || next == '_') {
        at = word(text, at, to, braces > 0);
      } else if ((next == '"' || next == '\'') && !MarkedText.isWordByte(text.at(at - 1))) {
        at = quoted(text, at, to, braces > 0);
      } else if (next == '<' && beginsTag(text, at)) {
        at = element(text, at, to);
      } else if (next == '\\' && text.at(at + 1) == '"' && mayBeEscaped) {
        // JSON that was escaped, but has no quotes around it.
        mayBeEscaped = false;
        at =
            scanDecoded(text, braces > 0 && text.at(at - 1) == '{' ? at - 1 : at, to, '"')
                ? to
                : at;
      } else {
        braces = Math.max(0, braces + (next == '{' ? 1 : next == '}' ? -1 : 0));
        int id = next == '%' ? MessageIds.mark(text, at, to) : at;
        at = id > at ? id : text.markEscape(at, to);
      }
    }
  }

  private int word(Passage text, int start, int to, boolean inBraces) {
    int end = nameEnd(text, start, to);
    int after = text.at(end);
    if (after == '=' && text.at(end + 1) != '=') {
      if (isBareKey(text, start, end)) {
        markBareKey(text, start, end);
      }
      markValue(text, start, end, end + 1, to);
    } else if (text.at(end + 1) == '=' && (after == ']' || text.startsWith(" = ", end))) {
      markValue(text, start, end, end + (after == ' ' ? 3 : 2), to);
    } else if (after == ':' && isKeyWithColon(text, start, end, inBraces)) {
      markBareKey(text, start, end);
      markValue(text, start, end, text.skipBlanks(end + 1, to), to);
    } else if (text.at(start) <= 'Z' && text.at(start) >= 'A') {
      int header = after == ':' ? MessageIds.markEventHeader(text, start, to) : start;
      if (header > start) {
        return scanDecoded(text, header, to, '\\') ? to : header;
      }
      MessageIds.mark(text, start, end);
    } else if (text.at(start - 1) == '[' && after == '@') {
      return MessageIds.markDataId(text, start, end, to);
    }
    return end;
  }

  /** Not a part of a path or of another value, nor base64 that ends with its padding. */
  private static boolean isBareKey(Passage text, int start, int end) {
    if (text.isAnyOf(start - 1, "=/\\@+-.$%~*!^#") || Character.isDigit(text.at(start))) {
      return false;
    }
    return !text.isAnyOf(end + 1, " \n\"',;&")
        || (text.isAnyOf(end + 1, "\"'") && text.closingQuote(end + 1, text.length) > 0)
        || IN_ONE_CASE.matcher(text.text(start, end)).matches();
  }

  /**
   * In free text "WORD:" is often a name. It is a key in {@code {a: 1, b: 2}}, in {@code [a:"1";
   * b:"2"]}, and in a record of labelled values with tabs between them.
   */
  private static boolean isKeyWithColon(Passage text, int start, int end, boolean inBraces) {
    if (Character.isDigit(text.at(start)) || text.isAnyOf(end + 1, "/:")) {
      return false;
    }
    if (text.at(start - 1) == '\t' && text.at(end + 1) != ' ') {
      return Character.isLetter(text.at(0)) && text.at(text.find(": \t", 0, 32)) == ':';
    }
    return (inBraces || text.at(end + 1) == '"')
        && (inBraces ? "{," : "[;").indexOf(text.before(start)) >= 0;
  }

  /** Within a private value, such as a cookie, what looks like a key may be part of the secret. */
  private static void markBareKey(Passage text, int start, int end) {
    text.mark(
        start, end, text.role(start) == ValueRole.TEXT ? ValueRole.KEY : ValueRole.LIKELY_NAME);
  }

  private void markValue(Passage text, int keyStart, int keyEnd, int value, int to) {
    KeyedValues.markFrom(text, value, to, meanings.of(text.bytes, keyStart, keyEnd));
  }

  private int quoted(Passage text, int opening, int to, boolean inBraces) {
    int closing = text.closingQuote(opening, to);
    if (closing < 0) {
      return opening + 1;
    }
    int after = text.skipBlanks(closing + 1, to);
    int sign = text.at(after) == ':' ? 1 : text.startsWith("=>", after) ? 2 : 0;
    int value = text.skipBlanks(Math.min(to, after + sign), to);
    if (sign > 0 && text.role(opening) == ValueRole.LIKELY_NAME) {
      KeyedValues.markFrom(text, value, to, KeyMeaning.PERSON);
    } else if (sign > 0) {
      markValue(text, opening + 1, closing, value, to);
      if (inBraces && "{,".indexOf(text.before(opening)) >= 0) {
        boolean name = isName(text, opening + 1, closing);
        text.mark(opening + 1, closing, name ? ValueRole.KEY : ValueRole.TEXT);
        if (name) {
          return closing + 1;
        }
      }
    }
    scanString(text, opening + 1, closing, text.at(opening));
    return closing + 1;
  }

  /** A key with a space, a path and an e-mail address are data, as in {"Ann Lee": 3}. */
  private static boolean isName(Passage text, int from, int to) {
    for (int at = from; at < to; at++) {
      if (!isNameByte(text.at(at)) && !text.isAnyOf(at, at == from ? "@$#" : ":/()")) {
        return false;
      }
    }
    return true;
  }

  private static boolean beginsTag(Passage text, int at) {
    int name = text.at(at + (text.at(at + 1) == '/' ? 2 : 1));
    return (Character.isLetter(name) || name == '_') && text.isXml();
  }

  /** Reads a tag and the text after it. */
  private int element(Passage text, int opening, int to) {
    boolean closes = text.at(opening + 1) == '/';
    int name = opening + (closes ? 2 : 1);
    int tagEnd = text.find("<>", name, to);
    inTag = true;
    int nameEnd = nameEnd(text, name, tagEnd);
    if (tagEnd == to || text.at(tagEnd) != '>' || !text.isAnyOf(nameEnd, " \t\n/>")) {
      inTag = false;
      return opening + 1;
    }
    text.mark(name, nameEnd, ValueRole.KEY);
    scan(text, nameEnd, tagEnd);
    inTag = false;
    KeyMeaning meaning = meanings.of(text.bytes, name, nameEnd);
    int quote = nameEnd + " name=".length();
    if (quote < tagEnd
        && text.isAnyOf(quote, "\"'")
        && NAMED_BY_ATTRIBUTE.contains(TextHash.folded(text.bytes, name, nameEnd))
        && text.text(nameEnd, quote).equalsIgnoreCase(" name=")) {
      int end = text.find("\"'", quote + 1, tagEnd);
      text.mark(quote + 1, end, isName(text, quote + 1, end) ? ValueRole.KEY : ValueRole.TEXT);
      meaning = meanings.of(text.bytes, quote + 1, end);
    }
    if (closes || text.at(tagEnd - 1) == '/') {
      return tagEnd + 1;
    }
    boolean characterData = text.startsWith("<![CDATA[", tagEnd + 1);
    int from = tagEnd + 1 + (characterData ? "<![CDATA[".length() : 0);
    int end = text.find("<", from, to);
    KeyedValues.mark(text, from, end, meaning);
    scanString(text, from, end, Passage.XML_TEXT);
    return end;
  }

  private void scanString(Passage text, int from, int to, int quote) {
    if (depth == 0) {
      text.markEnclosed(from, to);
    }
    boolean wasInTag = inTag;
    inTag = false;
    if (!scanDecoded(text, from, to, quote) && depth < MAX_DEPTH) {
      depth++;
      scan(text, from, to);
      depth--;
    }
    inTag = wasInTag;
  }

  /** Returns false if there is nothing to decode. */
  private boolean scanDecoded(Passage text, int from, int to, int quote) {
    Passage plain = text.decode(from, to, quote);
    if (plain != null && depth < MAX_DEPTH) {
      depth++;
      scan(plain, 0, plain.length);
      depth--;
    }
    return plain != null;
  }

  private int nameEnd(Passage text, int start, int to) {
    int end = start;
    while (end < to && (isNameByte(text.bytes[end]) || (inTag && text.bytes[end] == ':'))) {
      end++;
    }
    return end;
  }

  private static boolean isNameByte(int b) {
    return MarkedText.isWordByte(b) || b == '_' || b == '-' || b == '.';
  }
}
