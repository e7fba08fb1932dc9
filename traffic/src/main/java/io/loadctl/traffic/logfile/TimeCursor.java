package io.loadctl.traffic.logfile;

/** A place in a text, and the directives of date(1) that spell what was read up to there. */
final class TimeCursor {
  final StringBuilder layout = new StringBuilder();
  int at;
  private byte[] text = new byte[0];
  private int limit;

  void begin(byte[] line, int start, int end) {
    text = line;
    at = start;
    limit = end;
    layout.setLength(0);
  }

  /** One or two digits, and the directive that writes them with or without a leading zero. */
  int number(char letter) {
    int start = at;
    int value = (int) digits(1, 2);
    layout.append(at - start == 1 ? "%-" : "%").append(letter);
    return value;
  }

  /** The place of a name among these, from 1, or else 0. It may be cut to three letters. */
  int name(String[] names, char letter) {
    for (int i = 0; i < names.length; i++) {
      if (isAhead(names[i], 3)) {
        boolean whole = names[i].length() > 3 && isAhead(names[i], names[i].length());
        at += whole ? names[i].length() : 3;
        layout.append('%').append(whole ? Character.toUpperCase(letter) : letter);
        return i + 1;
      }
    }
    return 0;
  }

  /** The nanoseconds after one of these decimal marks, or 0. */
  long fraction(String marks) {
    int mark = peek();
    if (marks.indexOf(mark) < 0) {
      return 0;
    }
    at++;
    if (digitsAhead() == 0 || digitsAhead() > 9) {
      at--;
      return 0;
    }
    layout.append((char) mark);
    return fractionDigits();
  }

  long fractionDigits() {
    int count = digitsAhead();
    long nanos = digits(count, count);
    for (int place = count; place < 9; place++) {
      nanos *= 10;
    }
    layout.append('%').append(count).append('N');
    return nanos;
  }

  /** The value of up to {@code most} digits, or -1 if there are fewer than {@code least}. */
  long digits(int least, int most) {
    long value = 0;
    int count = 0;
    for (; count < most && peek() >= '0' && peek() <= '9'; count++) {
      value = value * 10 + text[at++] - '0';
    }
    return count < least ? -1 : value;
  }

  int digitsAhead() {
    int end = at;
    while (end < limit && text[end] >= '0' && text[end] <= '9') {
      end++;
    }
    return end - at;
  }

  boolean copy(char wanted) {
    if (peek() != wanted) {
      return false;
    }
    at++;
    layout.append(wanted);
    return true;
  }

  boolean copy(String wanted) {
    if (!isAhead(wanted, wanted.length())) {
      return false;
    }
    at += wanted.length();
    layout.append(wanted);
    return true;
  }

  /** Puts the text from {@code start} up to here into the layout as it is. */
  void keep(int start) {
    for (int i = start; i < at; i++) {
      layout.append((char) text[i]);
    }
  }

  boolean isWord(String wanted) {
    int end = at + wanted.length();
    return isAhead(wanted, wanted.length()) && (end == limit || !isLetter(text[end]));
  }

  private boolean isAhead(String wanted, int length) {
    for (int i = 0; i < length; i++) {
      if (at + i >= limit || text[at + i] != wanted.charAt(i)) {
        return false;
      }
    }
    return true;
  }

  int peek() {
    return at < limit ? text[at] : -1;
  }

  static boolean isLetter(int b) {
    return (b | 0x20) >= 'a' && (b | 0x20) <= 'z';
  }
}
