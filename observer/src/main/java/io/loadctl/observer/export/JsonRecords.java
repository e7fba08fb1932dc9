package io.loadctl.observer.export;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.io.EOFException;
import java.io.IOException;
import java.util.Arrays;

/**
 * Finds the records in a JSON document of any size and layout. Every product nests them in its own
 * way, so a record is the largest value that holds only one message. In {@code {"hits":[{"a":"x
 * STAMP1","b":"STAMP1"},{"a":"y STAMP2"}]}} those are the two elements, and the copy in {@code b}
 * is no duplicate. A record is passed on as it is written.
 */
final class JsonRecords {
  /** So much must be valid JSON, since a plain line may begin like it too. */
  private static final int PROBE_BYTES = 8 << 10;

  /** Each level searches its value once more, so this bounds the time. */
  private static final int MAX_DEPTH = 32;

  private static final JsonFactory JSON =
      JsonFactory.builder()
          .disable(JsonFactory.Feature.CANONICALIZE_FIELD_NAMES)
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS)
          .build();

  private final TextWindow text;
  private final StampScanner stamp = new StampScanner();

  /** Where the object or array begins in the item that was searched last; -1 if it has none. */
  private int opensAt;

  JsonRecords(TextWindow text) {
    this.text = text;
  }

  /** At the start of a line: reads the documents there, or returns false if it is only a line. */
  boolean read(Messages out) throws IOException {
    if (!opens(text.bytes[text.at]) || !isDocument()) {
      return false;
    }
    do {
      readDocument(out);
    } while ((text.at < text.size || text.readMore()) && opens(text.bytes[text.at]));
    return true;
  }

  /** A line with one message is a record, unless it is the short first line of a document. */
  private boolean isDocument() throws IOException {
    int end = Lines.lineFeed(text.bytes, text.at, text.size);
    while ((end == text.size || text.size - text.at < PROBE_BYTES) && text.readMore()) {
      end = Lines.lineFeed(text.bytes, text.at, text.size);
    }
    byte[] bytes = text.bytes;
    int second = afterBlanks(text.at + 1);
    if (second == text.size || (bytes[second] != '"' && !opens(bytes[second]))) {
      return false;
    }
    boolean goesOn =
        end - text.at < PROBE_BYTES
            ? !closes(bytes[bytes[end - 1] == '\r' ? end - 2 : end - 1])
            : end == text.size && text.isFull();
    return (goesOn || hasSeveralMessages(text.at, end)) && beginsWithJson();
  }

  private boolean beginsWithJson() throws IOException {
    String probe = text.start(PROBE_BYTES);
    try (JsonParser parser = JSON.createParser(probe)) {
      parser.nextToken();
      parser.skipChildren();
      int after = (int) parser.currentLocation().getCharOffset();
      return after == probe.length() || "\r\n{[".indexOf(probe.charAt(after)) >= 0;
    } catch (JsonProcessingException e) {
      // The probe may end inside any token.
      return e.getLocation() != null
          && e.getLocation().getCharOffset() >= PROBE_BYTES - "\\u0000".length();
    }
  }

  private void readDocument(Messages out) throws IOException {
    int depth = 0;
    do {
      if (text.at == text.size && !text.readMore()) {
        throw new EOFException();
      }
      if (text.at == text.size) {
        continue;
      }
      byte next = text.bytes[text.at];
      if (next == ',' || isBlank(next) || closes(next)) {
        depth -= closes(next) ? 1 : 0;
        text.at++;
      } else {
        depth += readItem(out, depth) ? 1 : 0;
      }
    } while (depth > 0);
  }

  /** Takes an element, or a member with its name. Returns true if it went into it instead. */
  private boolean readItem(Messages out, int depth) throws IOException {
    int end = itemEnd();
    while (end < 0 && text.readMore()) {
      end = itemEnd();
    }
    if (opensAt >= 0 && depth < MAX_DEPTH && (end < 0 || hasSeveralMessages(text.at, end))) {
      text.at = opensAt + 1;
      return true;
    }
    if (end < 0) {
      throw text.isFull()
          ? new IOException("it has a JSON value of more than 4 MiB that cannot be divided")
          : new EOFException();
    }
    // Other members, such as a count or a cursor, are no records.
    if (opensAt == text.at || stamp.scan(text.bytes, text.at, end)) {
      out.accept(text.bytes, text.at, end);
    }
    text.at = end;
    return false;
  }

  /** Returns -1 if the item does not end within the window. */
  private int itemEnd() {
    byte[] bytes = text.bytes;
    int size = text.size;
    int depth = 0;
    opensAt = -1;
    for (int at = text.at; at < size; at++) {
      byte next = bytes[at];
      if (next == '"') {
        for (at++; at < size && bytes[at] != '"' && bytes[at] != '\n'; at++) {
          at += bytes[at] == '\\' ? 1 : 0;
        }
      } else if (opens(next)) {
        opensAt = depth++ == 0 ? at : opensAt;
      } else if (depth == 0 && (next == ',' || closes(next))) {
        return at;
      } else if (closes(next) && --depth == 0) {
        return at + 1;
      }
    }
    return -1;
  }

  /** A replayed text may hold the stamp of an earlier run too, and is still one message. */
  private boolean hasSeveralMessages(int from, int to) {
    byte[] bytes = text.bytes;
    if (!stamp.scan(bytes, from, to)) {
      return false;
    }
    int last = stamp.start();
    long run = stamp.runKey();
    while (stamp.scan(bytes, from, stamp.start())) {
      int at = stamp.start();
      if (stamp.runKey() == run
          && !Arrays.equals(bytes, at, at + Stamps.BYTES, bytes, last, last + Stamps.BYTES)) {
        return true;
      }
    }
    return false;
  }

  private int afterBlanks(int from) {
    int at = from;
    while (at < text.size && isBlank(text.bytes[at])) {
      at++;
    }
    return at;
  }

  private static boolean isBlank(byte next) {
    return next >= 0 && next <= ' ';
  }

  private static boolean opens(byte next) {
    return next == '{' || next == '[';
  }

  private static boolean closes(byte next) {
    return next == '}' || next == ']';
  }
}
