package io.loadctl.traffic.message;

import io.loadctl.traffic.pattern.Escape;
import java.util.stream.Stream;

/**
 * Turns a field of a JSON object into an object: {@code "level":"info"} becomes {@code
 * "level":{"value":"info"}}. A store can convert between strings and numbers, but not this.
 */
final class TypeChanger {
  private static final byte[] OPENING = bytes("{\"value\":");
  private static final byte[] CLOSING = bytes("}");
  static final int ADDED_BYTES = OPENING.length + CLOSING.length;

  private static final byte[][] PREFERRED = names("\"level\"");

  /** Parts of names. A store finds a message by its time and its text, so they come last. */
  private static final byte[][] AVOIDED =
      names("time", "date", "\"ts\"", "msg", "message", "\"log\"");

  /** These are loadctl's own. Good messages need not have them. */
  private static final byte[][] EXCLUDED = names("loadctl", "\"padding\"");

  private TypeChanger() {}

  /** Changes the best field in {@code [from, to)}, and returns false if there is none. */
  static boolean change(DraftEditor draft, int from, int to) {
    int bestRank = 0;
    int bestFrom = 0;
    int bestTo = 0;
    for (int name = draft.next('"', from), at; name < to; name = draft.next('"', at)) {
      int nameEnd = afterString(draft.bytes, name, to);
      at = afterBlanks(draft.bytes, nameEnd, to);
      if (at < to && draft.bytes[at] == ':') {
        int value = afterBlanks(draft.bytes, at + 1, to);
        at = afterScalar(draft.bytes, value, to);
        boolean holdsStamp = draft.stampAt >= value && draft.stampAt < at;
        int rank = at == value || at == to || holdsStamp ? 0 : rank(draft, name, nameEnd);
        if (rank > bestRank) {
          bestRank = rank;
          bestFrom = value;
          bestTo = at;
        }
      }
    }
    if (bestRank > 0) {
      draft.insert(bestTo, CLOSING);
      draft.insert(bestFrom, OPENING);
    }
    return bestRank > 0;
  }

  private static int rank(DraftEditor draft, int from, int to) {
    if (hasAny(EXCLUDED, draft, from, to)) {
      return 0;
    }
    return hasAny(PREFERRED, draft, from, to) ? 3 : hasAny(AVOIDED, draft, from, to) ? 1 : 2;
  }

  private static boolean hasAny(byte[][] words, DraftEditor draft, int from, int to) {
    for (byte[] word : words) {
      if (draft.after(word, from, to) >= 0) {
        return true;
      }
    }
    return false;
  }

  /** An object or an array is no scalar, and null has no type to change. */
  private static int afterScalar(byte[] text, int from, int to) {
    if (from == to || "{[n".indexOf(text[from]) >= 0) {
      return from;
    }
    if (text[from] == '"') {
      return afterString(text, from, to);
    }
    int at = from;
    while (at < to && text[at] > ' ' && ",}]\\".indexOf(text[at]) < 0) {
      at++;
    }
    return at;
  }

  private static int afterString(byte[] text, int quote, int to) {
    int at = quote + 1;
    while (at < to && text[at] != '"') {
      at += text[at] == '\\' ? 2 : 1;
    }
    return Math.min(at + 1, to);
  }

  private static int afterBlanks(byte[] text, int from, int to) {
    int at = from;
    while (at < to && (text[at] & 0xff) <= ' ') {
      at++;
    }
    return at;
  }

  private static byte[][] names(String... parts) {
    return Stream.of(parts).map(TypeChanger::bytes).toArray(byte[][]::new);
  }

  private static byte[] bytes(String text) {
    return Escape.NONE.apply(text);
  }
}
