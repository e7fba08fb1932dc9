package io.loadctl.observer.export;

import io.loadctl.protocols.receiver.Messages;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.util.Optional;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Reads the rows of CSV (RFC 4180) as records, so that a quoted line end stays in its text, and a
 * stamp in two columns is one arrival. A library will not do: it gives up at the first row that is
 * no CSV, holds all that follows a stray quote, and turns bytes that are not UTF-8 into others.
 */
final class CsvRecords {
  private static final String DELIMITERS = ",;\t|";
  private static final int HEADER_BYTES = 16 << 10;

  /** A title and empty rows may stand above the header. */
  private static final int HEADER_LINES = 10;

  private static final Pattern CSV_NAME = Pattern.compile("(?i)\\.[ct]sv(\\.\\w+)?$");

  /** A column's name. Unquoted it has no colon, by which most lines of a log are told from it. */
  private static final String COLUMN = " *+(?:\"[^\"]*+\"|[\\w@#$%./(){}\\[\\] \\x80-\\xff-]*+)";

  private static final Pattern ONE_COLUMN = Pattern.compile("\"[^\"]*\"|[\\w@.]+");
  private static final int INCOMPLETE = -1;
  private static final int MALFORMED = -2;

  private final TextWindow text;
  private final byte delimiter;
  private final StampScanner stamp = new StampScanner();

  /** The row's values without their quotes, each followed by a line feed. */
  private byte[] values = {};

  private byte[] otherValues = {};
  private int valuesSize;

  /** The longest value that has a stamp and other text, which is taken for the message. */
  private int messageFrom;

  private int messageTo;

  /**
   * After a row that was no CSV, the first half of what was searched is left to the caller. The
   * next good row may be in the second half, and the time still grows only with the size.
   */
  private long searchedUntil;

  private CsvRecords(TextWindow text, char delimiter) {
    this.text = text;
    this.delimiter = (byte) delimiter;
  }

  /** Null unless the file's name or a header says that the text, read from its start, is CSV. */
  static @Nullable CsvRecords ifCsv(String name, TextWindow text) {
    StampScanner first = new StampScanner();
    int beforeStamps = Math.min(text.size, HEADER_BYTES);
    while (first.scan(text.bytes, 0, beforeStamps)) {
      beforeStamps = first.start();
    }
    String start = text.start(beforeStamps);
    String top = start.substring(0, start.lastIndexOf('\n') + 1);
    Optional<Character> delimiter =
        top.lines().limit(HEADER_LINES).flatMap(line -> delimiterOf(line).stream()).findFirst();
    if (delimiter.isPresent()) {
      return new CsvRecords(text, delimiter.get());
    }
    boolean csv =
        CSV_NAME.matcher(name).find()
            || start.startsWith("\"")
            || top.lines().limit(1).anyMatch(ONE_COLUMN.asMatchPredicate());
    return csv ? new CsvRecords(text, name.contains(".tsv") ? '\t' : ',') : null;
  }

  private static Optional<Character> delimiterOf(String header) {
    return DELIMITERS
        .chars()
        .mapToObj(each -> (char) each)
        .filter(each -> header.matches(COLUMN + "(?:[" + each + "]" + COLUMN + ")++"))
        .findFirst();
  }

  /** Returns false, and takes nothing, if the row is no CSV. */
  boolean readRow(Messages out) throws IOException {
    if (text.position() < searchedUntil) {
      return false;
    }
    int end = split(false);
    while (end == INCOMPLETE && text.readMore()) {
      end = split(false);
    }
    end = end == INCOMPLETE && !text.isFull() ? split(true) : end;
    if (end < 0) {
      searchedUntil = text.position() + valuesSize / 2;
      return false;
    }
    pass(end, out);
    text.at = Math.min(end + 1, text.size);
    return true;
  }

  private void pass(int rowEnd, Messages out) {
    if (!isIntact(values, messageFrom, messageTo)
        && isIntact(text.bytes, text.at, rowEnd)
        && !stamp.scan(text.bytes, text.at, stamp.start())) {
      // The delimiters and quotes are the message's own.
      out.accept(text.bytes, text.at, rowEnd);
    } else if (valuesSize > 1) {
      int rest = valuesSize - messageTo;
      System.arraycopy(values, 0, otherValues, 0, messageFrom);
      System.arraycopy(values, messageTo, otherValues, messageFrom, rest);
      out.acceptRecord(values, messageFrom, messageTo, otherValues, messageFrom + rest);
    }
  }

  private boolean isIntact(byte[] bytes, int from, int to) {
    return stamp.scan(bytes, from, to) && stamp.intact(bytes, from);
  }

  /** Copies the row's values, and returns where its line feed is. */
  private int split(boolean textEnds) {
    byte[] bytes = text.bytes;
    int size = text.size;
    if (values.length <= bytes.length) {
      values = new byte[bytes.length + 1];
      otherValues = new byte[bytes.length + 1];
    }
    valuesSize = 0;
    messageFrom = 0;
    messageTo = 0;
    for (int at = text.at; ; at++) {
      int from = valuesSize;
      at = at < size && bytes[at] == '"' ? copyQuoted(at + 1) : copyPlain(at);
      at += at < size && bytes[at] == '\r' ? 1 : 0;
      if (at > size || (at == size && !textEnds)) {
        return INCOMPLETE;
      }
      if (valuesSize - from > Math.max(Stamps.BYTES, messageTo - messageFrom)
          && stamp.scan(values, from, valuesSize)) {
        messageFrom = from;
        messageTo = valuesSize;
      }
      values[valuesSize++] = '\n';
      if (at == size || bytes[at] == '\n') {
        return at;
      }
      if (bytes[at] != delimiter) {
        return MALFORMED;
      }
    }
  }

  /** Returns what follows the closing quote, which is past the window if there is none. */
  private int copyQuoted(int from) {
    byte[] bytes = text.bytes;
    int at = from;
    for (; at < text.size; at++) {
      if (bytes[at] == '"' && (++at == text.size || bytes[at] != '"')) {
        return at;
      }
      values[valuesSize++] = bytes[at];
    }
    return at + 1;
  }

  private int copyPlain(int from) {
    byte[] bytes = text.bytes;
    int at = from;
    while (at < text.size && bytes[at] != delimiter && bytes[at] != '\n') {
      at++;
    }
    int end = at > from && bytes[at - 1] == '\r' ? at - 1 : at;
    System.arraycopy(bytes, from, values, valuesSize, end - from);
    valuesSize += end - from;
    return at;
  }
}
