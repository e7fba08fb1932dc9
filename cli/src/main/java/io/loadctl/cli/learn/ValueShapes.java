package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.MarkedText.JOINS;
import static io.loadctl.cli.learn.SampleValue.DIGIT;
import static io.loadctl.cli.learn.SampleValue.UPPER;

/**
 * Tells a value's type by its characters. Each method returns where such a value ends if one begins
 * at {@code start}, and otherwise {@code start}.
 */
final class ValueShapes {
  private static final String UUID_FORM = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
  private static final int SHORTEST_TOKEN = 20;
  private static final int LONGEST_TOKEN = 4096;

  private ValueShapes() {}

  static int uuidEnd(MarkedText text, int start) {
    if (!text.is(start + UUID_FORM.indexOf('-'), '-')) {
      return start;
    }
    for (int i = 0; i < UUID_FORM.length(); i++) {
      if (UUID_FORM.charAt(i) == '-' ? !text.is(start + i, '-') : !text.isHexAt(start + i)) {
        return start;
      }
    }
    return text.isWordAt(start + UUID_FORM.length()) ? start : start + UUID_FORM.length();
  }

  static int ipv4End(MarkedText text, int start) {
    int at = start - 1;
    for (int octet = 0; octet < 4; octet++) {
      int end = text.digitsEnd(at + 1);
      if (end == at + 1 || end - at > 4 || (octet < 3 && !text.is(end, '.'))) {
        return start;
      }
      at = end;
    }
    return text.isWordAt(at) ? start : at;
  }

  /** An IPv6 or hardware address: fe80::1, 3c:22:fb:ab:cd:ef, 3C-22-FB-AB-CD-EF, 3c22.fbab.cdef. */
  static int hexGroupsEnd(MarkedText text, int start) {
    int end = hexGroupEnd(text, start);
    boolean shortened = text.is(start - 1, ':') && text.is(start - 2, ':');
    if (end == start || !(shortened || text.isAnyOf(end, ":-."))) {
      return start;
    }
    int length = end - start;
    char separator = shortened ? ':' : (char) text.bytes[end];
    if (separator != ':' && length != (separator == '-' ? 2 : 4)) {
      return start;
    }
    int groups = 1;
    while (text.is(end, separator)) {
      boolean gap = separator == ':' && text.is(end + 1, ':');
      int next = end + (gap ? 2 : 1);
      int nextEnd = hexGroupEnd(text, next);
      shortened |= gap && (nextEnd > next || !text.isWordAt(next));
      if (nextEnd == next
          || (separator == ':' ? ipv4End(text, next) > next : nextEnd - next != length)) {
        break;
      }
      end = nextEnd;
      groups++;
    }
    boolean loopback = end == start + 1;
    return (shortened && !loopback) || groups >= (separator == '.' ? 3 : 6) ? end : start;
  }

  /** The e-3 of 5.9e-3. */
  static int exponentEnd(MarkedText text, int start) {
    if (!text.isAnyOf(start, "eE")) {
      return start;
    }
    boolean signed = text.isAnyOf(start + 1, "+-");
    int first = start + (signed ? 2 : 1);
    int end = text.digitsEnd(first);
    return end > first && end - first <= 3 && !text.isWordAt(end) ? end : start;
  }

  /** A duration such as 2h45m10s. */
  static int durationEnd(MarkedText text, int start) {
    int at = start;
    for (int unit = 0; unit < 3; unit++) {
      int end = text.digitsEnd(at);
      if (end > at && end - at <= 3 && text.is(end, "hms".charAt(unit))) {
        at = end + 1;
      }
    }
    int end = text.digitsEnd(at);
    return at > start && !text.isWordAt(end) && (end == at || text.is(end, '.')) ? end : start;
  }

  /** A zone's offset after its sign: +0100 or -05:00. */
  static int offsetEnd(MarkedText text, int start) {
    int minutes = start + (text.is(start + 2, ':') ? 3 : 2);
    if (!(text.is(start - 1, '+') || text.is(start - 1, '-'))
        || text.digitsEnd(start) < start + 2
        || text.digitsEnd(minutes) != minutes + 2
        || text.isWordAt(minutes + 2)) {
      return start;
    }
    long minute = text.number(minutes, minutes + 2);
    return text.number(start, start + 2) <= 14 && (minute == 0 || minute == 30 || minute == 45)
        ? minutes + 2
        : start;
  }

  /** Base64 has punctuation at random places. It is known by how often its letter case changes. */
  static int tokenEnd(MarkedText text, int start) {
    int changes = 0;
    int upper = 0;
    int end = start;
    for (;
        end - start < LONGEST_TOKEN && (text.isWordAt(end) || text.isAnyOf(end, "-_+/"));
        end++) {
      int found = text.of(end);
      changes += found != JOINS && (found & UPPER) != (text.of(end - 1) & UPPER) ? 1 : 0;
      upper += (found & UPPER) != 0 ? 1 : 0;
    }
    int length = end - start;
    boolean camelCase = upper * 4 < length;
    return length >= SHORTEST_TOKEN
            && changes * 10 > length * 3
            && !text.isWordAt(end)
            && !camelCase
        ? end
        : start;
  }

  /** Whether a word looks drawn at random, or has an id in it, and so is no key. */
  static boolean looksRandom(MarkedText text, int start, int end) {
    int digits = 0;
    int changes = 0;
    for (int at = start; at < end; at++) {
      digits += text.of(at) == DIGIT ? 1 : 0;
      changes += at > start && ((text.of(at) ^ text.of(at - 1)) & (DIGIT | UPPER)) != 0 ? 1 : 0;
    }
    return digits >= 4 || (end - start >= 10 && changes * 20 >= (end - start) * 9);
  }

  private static int hexGroupEnd(MarkedText text, int start) {
    int end = start;
    while (end < start + 4 && text.isHexAt(end)) {
      end++;
    }
    return text.isWordAt(end) ? start : end;
  }
}
