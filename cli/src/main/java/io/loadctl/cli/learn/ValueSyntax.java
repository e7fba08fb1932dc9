package io.loadctl.cli.learn;

/**
 * Tells from a record's punctuation which fields are keys, and how many fields a value has. Each
 * end is the place of the first field that is not part of the value.
 */
final class ValueSyntax {
  /** A longer quoted text is a sentence, of which only the first word may be a name. */
  private static final int MAX_NAME_FIELDS = 4;

  private final Tokenizer record;

  ValueSyntax(Tokenizer record) {
    this.record = record;
  }

  /** As in {@code key=}, {@code key = }, {@code "key":}, {@code "key" :} and {@code "key"=>}. */
  boolean isKey(SampleField field) {
    int at = skip('\\', field.end);
    if (isQuote(at)) {
      at = skip(' ', at + 1);
      return record.is(at, ':') || record.is(at, '=');
    }
    at += record.is(at, ' ') && record.is(at + 2, ' ') ? 1 : 0;
    return record.is(at, '=') && !record.is(at + 1, '=');
  }

  /** A key's value ends with its quotes or brackets, or else at a space or at the next key. */
  int endOfValue(int key) {
    byte[] text = record.text();
    int from = record.field(key).end;
    while (from < record.punctuationEnd(key + 1) && text[from] != '=' && text[from] != ':') {
      from++;
    }
    char closing = ' ';
    boolean escaped = false;
    for (int at = from; at < record.punctuationEnd(key + 1); at++) {
      int opening = "[(<\"'".indexOf(text[at]);
      boolean empty = closing != ' ' && closes(at, closing, escaped);
      if (empty || text[at] == '{' || (text[at] == ',' && closing == ' ')) {
        return key + 1;
      }
      if (closing == ' ' && opening >= 0) {
        closing = "])>\"'".charAt(opening);
        escaped = record.is(at - 1, '\\');
      }
    }
    // After "KEY= " the value is missing, but not after "KEY = ".
    boolean missing =
        record.field(key).key
            && closing == ' '
            && record.is(from, '=')
            && record.is(from + 1, ' ')
            && !record.is(from - 1, ' ');
    if (missing || key + 1 == record.fieldCount()) {
      return key + 1;
    }
    int end = key + 2;
    while (end < record.fieldCount()
        && !isClosedBefore(end, closing, escaped)
        && !(closing == ' ' && (record.field(end).key || isClosedBefore(end, '"', true)))) {
      end++;
    }
    return end;
  }

  /**
   * The text of an XML element that this field names, as in {@code <user>TEXT</user>} and {@code
   * <Data Name="User">TEXT</Data>}. After any other field, the end is the next field.
   */
  int endOfElementText(int name) {
    int at = record.field(name).end;
    if (record.is(isQuote(at) ? at + 1 : at, '>')) {
      for (int place = name + 1; place < record.fieldCount(); place++) {
        if (isClosedBefore(place, '<', true)) {
          int start = record.field(place).start;
          return record.is(start - 1, '<') && record.is(start, '/') ? place : name + 1;
        }
      }
    }
    return name + 1;
  }

  /** A name in a sentence is one field, except as in "Ann Lee", O'Neill and DOMAIN\ann. */
  int endOfName(int first) {
    int before = record.field(first).start - 1;
    if (isQuote(before)) {
      for (int end = first + 1;
          end <= Math.min(first + MAX_NAME_FIELDS, record.fieldCount());
          end++) {
        if (isClosedBefore(end, (char) record.text()[before], true) && !isAfterApostrophe(end)) {
          return end;
        }
      }
    }
    int end = first + 1;
    while ((isAfterBackslash(end) || isAfterApostrophe(end)) && !record.field(end).key) {
      end++;
    }
    return end;
  }

  /**
   * Whether only a backslash parts this field from the one before, as in a Windows path. JSON
   * doubles it, and the tokenizer takes the start of {@code \tom} for an escape.
   */
  boolean isAfterBackslash(int place) {
    if (place == 0 || place >= record.fieldCount()) {
      return false;
    }
    int start = record.punctuationStart(place);
    int end = skip('\\', start);
    int left = record.punctuationEnd(place) - end;
    return end > start && (left == 0 || (left == 1 && Character.isLetter(record.text()[end])));
  }

  /** Whether a field is quoted and follows a word, and so is in a sentence and not in JSON. */
  boolean isQuotedInSentence(int place) {
    int start = record.punctuationStart(place);
    int quote = skip('\\', start + 1);
    return record.is(start, ' ') && isQuote(quote) && quote + 1 == record.punctuationEnd(place);
  }

  private boolean isAfterApostrophe(int place) {
    int start = place < record.fieldCount() ? record.punctuationStart(place) : -1;
    return record.is(start, '\'') && record.punctuationEnd(place) == start + 1;
  }

  /** Whether the punctuation before a field has the closing character, or a line end. */
  private boolean isClosedBefore(int place, char closing, boolean mayBeEscaped) {
    for (int at = record.punctuationStart(place); at < record.punctuationEnd(place); at++) {
      if (closes(at, closing, mayBeEscaped) || record.is(at, '\n')) {
        return true;
      }
    }
    return false;
  }

  /** An escaped quote closes only a text that began with one, as in JSON within JSON. */
  private boolean closes(int at, char closing, boolean mayBeEscaped) {
    return record.is(at, closing) && (mayBeEscaped || !isQuote(at) || !record.is(at - 1, '\\'));
  }

  private boolean isQuote(int at) {
    return record.is(at, '"') || record.is(at, '\'');
  }

  private int skip(char repeated, int start) {
    int at = start;
    while (record.is(at, repeated)) {
      at++;
    }
    return at;
  }
}
