package io.loadctl.traffic.stamp;

import io.loadctl.traffic.dice.Dice;

/**
 * Hashes the JSON object around a stamp so that writing it again changes nothing: the order of its
 * members, blanks, the choice of escapes, and zeros at the end of a fraction. It runs for every
 * message on the sender, so it allocates nothing. One thread at a time may call it.
 */
final class JsonDigest {
  static final long NOTHING_WANTED = -1;

  private static final int INVALID = -1;
  private static final int MAX_DEPTH = 64;
  private static final long MULTIPLIER = 0x100000001b3L;

  private byte[] text = {};
  private byte[] decoded = {};
  private int stampAt;
  private int end;
  private long wanted;

  /** The hash of the value that was read last. */
  private long hash;

  private long outermost;
  private int innermostMembers;
  private boolean found;

  /**
   * Reads the object that opens at {@code open}, and returns where it ends, or -1 if it is none.
   *
   * @param wanted what {@link #found} looks for: a sender's {@link #outermost}
   */
  int read(byte[] text, int open, int stampAt, int end, long wanted) {
    this.text = text;
    this.stampAt = stampAt;
    this.end = end;
    this.wanted = wanted;
    innermostMembers = 0;
    found = false;
    return object(open, 0);
  }

  /** The count of the object's members in 4 bits, and its digest in 18. */
  long outermost() {
    return outermost;
  }

  /** Whether an object around the stamp is the wanted one, or that with more members after it. */
  boolean found() {
    return found;
  }

  /** How many members the object that holds the stamp has; 0 if none does. */
  int innermostMembers() {
    return innermostMembers;
  }

  private int value(int at, int depth) {
    if (at >= end || depth > MAX_DEPTH) {
      return INVALID;
    }
    return switch (text[at]) {
      case '{' -> object(at, depth);
      case '[' -> array(at, depth);
      case '"' -> string(at);
      default -> word(at);
    };
  }

  private int object(int open, int depth) {
    long sum = 0;
    int members = 0;
    int at = afterBlanks(open + 1);
    while (!is(at, '}')) {
      at = is(at, '"') ? afterBlanks(string(at)) : INVALID;
      long name = hash;
      at = is(at, ':') ? value(afterBlanks(at + 1), depth + 1) : INVALID;
      if (at == INVALID) {
        return INVALID;
      }
      sum += Dice.roll(Dice.roll(name, 0), hash);
      members++;
      found |= open < stampAt && stampAt < at && summary(members, sum) == wanted;
      at = afterComma(at);
    }
    if (innermostMembers == 0 && open < stampAt && stampAt < at) {
      innermostMembers = members;
    }
    outermost = summary(members, sum);
    hash = Dice.roll(sum, '{');
    return at + 1;
  }

  private static long summary(int members, long sum) {
    return (long) Math.min(members, Extent.MAX_MEMBERS) << Extent.DIGEST_BITS
        | (sum & Extent.DIGEST_MASK);
  }

  private int array(int open, int depth) {
    long items = '[';
    int at = afterBlanks(open + 1);
    while (!is(at, ']')) {
      at = value(at, depth + 1);
      if (at == INVALID) {
        return INVALID;
      }
      items = Dice.roll(items, hash);
      at = afterComma(at);
    }
    hash = items;
    return at + 1;
  }

  private int string(int open) {
    boolean escaped = false;
    int at = open + 1;
    // On the sender, the stamp's room still holds any bytes.
    while (at < end && (at == stampAt || text[at] != '"')) {
      if (at == stampAt) {
        at += Stamps.BYTES;
      } else if (text[at++] == '\\') {
        escaped = true;
        at++;
      }
    }
    if (at >= end) {
      return INVALID;
    }
    hash = '"';
    if (open < stampAt && stampAt < at) {
      addText(open + 1, stampAt, escaped);
      addText(stampAt + Stamps.BYTES, at, escaped);
    } else {
      addText(open + 1, at, escaped);
    }
    return at + 1;
  }

  private void addText(int from, int to, boolean escaped) {
    if (!escaped) {
      add(text, from, to);
      return;
    }
    if (decoded.length < to - from) {
      decoded = new byte[Math.max(to - from, 2 * decoded.length)];
    }
    add(decoded, 0, Escapes.undoJson(text, from, to, decoded, 0));
  }

  /** A number, true, false or null. 35.50 is hashed as 35.5, and 35.0 as 35. */
  private int word(int start) {
    boolean fraction = false;
    int at = start;
    for (; at < end && at != stampAt && isInWord(text[at]); at++) {
      fraction = text[at] == '.' || (fraction && text[at] <= '9');
    }
    int last = at;
    while (fraction && text[last - 1] == '0') {
      last--;
    }
    hash = 0;
    add(text, start, fraction && text[last - 1] == '.' ? last - 1 : last);
    return at > start ? at : INVALID;
  }

  private static boolean isInWord(byte b) {
    return Character.isLetterOrDigit(b) || b == '.' || b == '-' || b == '+';
  }

  private void add(byte[] bytes, int from, int to) {
    long sum = hash;
    for (int at = from; at < to; at++) {
      sum = (sum ^ (bytes[at] & 0xff)) * MULTIPLIER;
    }
    hash = sum;
  }

  private boolean is(int at, char expected) {
    return at != INVALID && at < end && text[at] == expected;
  }

  private int afterComma(int start) {
    int at = afterBlanks(start);
    return is(at, ',') ? afterBlanks(at + 1) : at;
  }

  private int afterBlanks(int start) {
    int at = start;
    while (at != INVALID && at < end && (text[at] & 0xff) <= ' ') {
      at++;
    }
    return at;
  }
}
