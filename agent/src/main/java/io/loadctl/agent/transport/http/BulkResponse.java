package io.loadctl.agent.transport.http;

import static java.nio.charset.StandardCharsets.US_ASCII;

import io.netty.util.ByteProcessor;
import java.util.Arrays;

/**
 * Picks each item's outcome from a bulk response as it streams by, in fixed memory and with no
 * allocation for an accepted item: {@code {"errors":true,"items":[{"create":{"status":400,
 * "error":{"type":"..."}}}]}}.
 */
final class BulkResponse implements ByteProcessor {
  private static final int ROOT = 1;
  private static final int ITEM = 3;
  private static final int RESULT = 4;
  private static final int ERROR = 5;

  /** Hears the items in order. The type of error is empty where there is none. */
  interface Listener {
    void item(int place, int status, String errorType);
  }

  private enum Key {
    ERRORS("errors"),
    ITEMS("items"),
    STATUS("status"),
    ERROR("error"),
    TYPE("type"),
    OTHER("");

    private static final Key[] ALL = values();
    private final String name;

    Key(String name) {
      this.name = name;
    }
  }

  private final Listener listener;
  private final Key[] keys = new Key[ERROR + 1];
  private final byte[] text = new byte[64];
  private int textLength;
  private boolean inString;
  private boolean escaped;
  private boolean inValue;
  private int depth;
  private int items;
  private int status;
  private String errorType = "";
  private boolean noErrors;

  BulkResponse(Listener listener) {
    this.listener = listener;
    Arrays.fill(keys, Key.OTHER);
  }

  int items() {
    return items;
  }

  /** Whether it said {@code "errors":false}, which is all that a filtered response may hold. */
  boolean hasNoErrors() {
    return noErrors;
  }

  @Override
  public boolean process(byte next) {
    if (inString) {
      string(next);
      return true;
    }
    switch (next) {
      case '"' -> {
        inString = true;
        textLength = 0;
      }
      case '{', '[' -> {
        depth++;
        endValue();
      }
      case '}', ']' -> {
        if (depth-- == ITEM && keys[ROOT] == Key.ITEMS) {
          listener.item(items++, status, errorType);
          status = 0;
          errorType = "";
        }
      }
      case ',' -> endValue();
      case ':' -> {
        inValue = true;
        if (depth >= ROOT && depth <= ERROR) {
          keys[depth] = key();
        }
      }
      default -> literal(next);
    }
    return true;
  }

  private void endValue() {
    inValue = false;
    if (depth >= ROOT && depth <= ERROR) {
      keys[depth] = Key.OTHER;
    }
  }

  private void literal(byte next) {
    if (depth == ROOT && keys[ROOT] == Key.ERRORS && next == 'f') {
      noErrors = true;
    } else if (isAt(RESULT, Key.STATUS) && next >= '0' && next <= '9' && status < 1000) {
      status = status * 10 + (next - '0');
    }
  }

  private void string(byte next) {
    if (escaped || next != '"') {
      escaped = !escaped && next == '\\';
      if (textLength < text.length) {
        text[textLength++] = next < ' ' ? (byte) ' ' : next;
      }
      return;
    }
    inString = false;
    if (inValue && isAt(ERROR, Key.TYPE) && keys[RESULT] == Key.ERROR) {
      errorType = new String(text, 0, textLength, US_ASCII);
    }
  }

  private boolean isAt(int level, Key key) {
    return depth == level && keys[level] == key && keys[ROOT] == Key.ITEMS;
  }

  private Key key() {
    for (Key key : Key.ALL) {
      int same = 0;
      while (same < textLength && same < key.name.length() && text[same] == key.name.charAt(same)) {
        same++;
      }
      if (same == textLength && same == key.name.length()) {
        return key;
      }
    }
    return Key.OTHER;
  }
}
