package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.SampleValue.DIGIT;
import static io.loadctl.cli.learn.SampleValue.LETTERS;
import static io.loadctl.cli.learn.SampleValue.LOWER;
import static io.loadctl.cli.learn.SampleValue.NOT_HEX;
import static io.loadctl.cli.learn.SampleValue.PADDED;
import static io.loadctl.cli.learn.SampleValue.UPPER;

import io.loadctl.cli.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.logfile.TimeReader;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one record after another into fields and values. What lies between fields is punctuation.
 */
final class Tokenizer {
  private static final int MAX_PARTS = 1500;
  private static final int MAX_NUMBER_DIGITS = 18;
  private static final int LONGEST_COLOUR = 20;
  private static final int LONGEST_DATE = 24;
  private static final int SHORTEST_TOKEN = 20;
  private static final int LONGEST_TOKEN = 4096;
  private static final String UUID_FORM = "xxxxxxxx-xxxx-xxxx-xxxx-xxxxxxxxxxxx";
  private static final int JOINS = 32;
  private static final int[] CHARACTERS = new int[256];
  private static final WordSet UNITS = new WordSet("ns us ms s m h kb mb gb kib mib gib k");

  static {
    for (int b = 0; b < CHARACTERS.length; b++) {
      boolean letter = b > 127 || Character.isLetter(b);
      int letterCase = b >= 'A' && b <= 'Z' ? UPPER : LOWER;
      CHARACTERS[b] =
          letter
              ? letterCase | (b > 127 || (b | 0x20) > 'f' ? NOT_HEX : 0)
              : Character.isDigit(b) ? DIGIT : ".-_/:@+%~$*!^".indexOf(b) >= 0 ? JOINS : 0;
    }
  }

  private final TimeReader times = TimeReader.forLogs();
  private final SampleValue[] values =
      Stream.generate(SampleValue::new).limit(MAX_PARTS + 1).toArray(SampleValue[]::new);
  private final SampleField[] fields =
      Stream.generate(SampleField::new).limit(MAX_PARTS + 1).toArray(SampleField[]::new);
  private LogRecord record = new LogRecord(new byte[0], 0, null);
  private byte[] text = new byte[0];
  private int valueCount;
  private int fieldCount;

  void read(LogRecord next) {
    record = next;
    text = next.bytes();
    valueCount = 0;
    fieldCount = 0;
    int at = 0;
    while (at < text.length) {
      if (valueCount >= MAX_PARTS || fieldCount >= MAX_PARTS) {
        SampleField rest = beginField(at);
        at = add(Kind.REST, at, text.length).end;
        endField(rest, at);
      } else if (isWordAt(at) || text[at] == '/' || text[at] == '-' || text[at] == '~') {
        at = readField(at);
      } else {
        at += escapeLength(at);
      }
    }
  }

  LogRecord record() {
    return record;
  }

  byte[] text() {
    return text;
  }

  int fieldCount() {
    return fieldCount;
  }

  SampleField field(int place) {
    return fields[place];
  }

  SampleValue value(int place) {
    return values[place];
  }

  /** Where the punctuation before a field begins; for {@link #fieldCount}, that at the end. */
  int punctuationStart(int place) {
    return place == 0 ? 0 : fields[place - 1].end;
  }

  int punctuationEnd(int place) {
    return place == fieldCount ? text.length : fields[place].start;
  }

  private int readField(int start) {
    SampleField field = beginField(start);
    int at = start;
    int end = start;
    while (at < text.length && valueCount < MAX_PARTS) {
      if (isWordAt(at)) {
        at = readValue(at, at == start).end;
        end = at;
      } else if (of(at) == JOINS) {
        at++;
        // A colon or a full stop at a field's end belongs to the sentence.
        end = text[at - 1] == ':' || text[at - 1] == '.' ? end : at;
      } else {
        break;
      }
    }
    endField(field, end);
    return end;
  }

  private SampleField beginField(int start) {
    SampleField field = fields[fieldCount++];
    field.start = start;
    field.first = valueCount;
    return field;
  }

  private void endField(SampleField field, int end) {
    field.end = end;
    field.until = valueCount;
  }

  private SampleValue readValue(int at, boolean beginsField) {
    FoundTime own = record.time();
    FoundTime time = own != null && own.start() == at ? own : beginsField ? otherTime(at) : null;
    if (time != null) {
      SampleValue value = add(Kind.TIME, at, time.end());
      value.time = time;
      return value;
    }
    if (is(at + UUID_FORM.indexOf('-'), '-') && isUuid(at)) {
      return add(Kind.UUID, at, at + UUID_FORM.length());
    }
    int address = of(at) == DIGIT ? addressEnd(at) : -1;
    if (address > 0) {
      return add(Kind.IPV4, at, address);
    }
    int end = Math.max(beginsField ? tokenEnd(at) : at, wordEnd(at));
    end = own != null && own.start() > at && own.start() < end ? own.start() : end;
    boolean priority =
        at == 1 && text[0] == '<' && end <= 4 && is(end, '>') && digitsEnd(at) == end;
    return add(priority ? Kind.PRIORITY : Kind.WORD, at, end);
  }

  private SampleValue add(Kind kind, int start, int end) {
    SampleValue value = values[valueCount++];
    int characters = 0;
    for (int at = start; at < end; at++) {
      characters |= of(at);
    }
    characters &= ~JOINS;
    boolean padded = (text[start] == '0' && end - start > 1) || end - start > MAX_NUMBER_DIGITS;
    value.kind = kind;
    value.start = start;
    value.end = end;
    value.characters = characters == DIGIT && padded ? DIGIT | PADDED : characters;
    value.foldedHash = TextHash.folded(text, start, end);
    value.time = null;
    return value;
  }

  /** Not 12:34:56 in a hardware address, where a colon follows. */
  private @Nullable FoundTime otherTime(int at) {
    int digits = digitsEnd(at);
    boolean likely =
        digits > at ? of(digits) == JOINS || is(digits, ' ') : is(at + 3, ' ') || is(at + 3, ',');
    FoundTime time = likely && hasTimeOfDayNear(at) ? times.read(text, at, text.length) : null;
    return time == null || (is(time.end(), ':') && isWordAt(time.end() + 1)) ? null : time;
  }

  /** Most numbers begin no time, and this tells so far more cheaply than trying each spelling. */
  private boolean hasTimeOfDayNear(int start) {
    for (int at = start + 1; at < Math.min(text.length - 3, start + LONGEST_DATE); at++) {
      if (text[at] == ':' && text[at + 3] == ':') {
        return true;
      }
    }
    return false;
  }

  /** A unit after a number, and the 0x before one, are words of their own. */
  private int wordEnd(int start) {
    int digits = digitsEnd(start);
    boolean hexPrefix = is(start, 'x') && is(start - 1, '0');
    if (hexPrefix || (digits == start + 1 && is(start, '0') && is(digits, 'x'))) {
      return start + 1;
    }
    int end = digits;
    while (isWordAt(end)) {
      end += text[end] == '\\' ? 6 : 1;
    }
    boolean unit = digits > start && end - digits <= 3 && end > digits;
    return unit && UNITS.contains(TextHash.folded(text, digits, end)) ? digits : end;
  }

  /** Base64 has punctuation at random places. It is known by how often its letter case changes. */
  private int tokenEnd(int start) {
    int changes = 0;
    int end = start;
    for (;
        end - start < LONGEST_TOKEN && ((of(end) & (LETTERS | DIGIT)) != 0 || isTokenSign(end));
        end++) {
      changes += of(end) != JOINS && (of(end) & UPPER) != (of(end - 1) & UPPER) ? 1 : 0;
    }
    return end - start >= SHORTEST_TOKEN
            && changes * 10 > (end - start) * 3
            && !isWordAt(end)
            && !isCamelCase(start, end)
        ? end
        : start;
  }

  private boolean isCamelCase(int start, int end) {
    int upper = 0;
    for (int at = start; at < end; at++) {
      upper += (of(at) & UPPER) != 0 ? 1 : 0;
    }
    return upper * 4 < end - start;
  }

  private boolean isTokenSign(int at) {
    return is(at, '-') || is(at, '_') || is(at, '+') || is(at, '/');
  }

  private int addressEnd(int start) {
    int at = start - 1;
    for (int octet = 0; octet < 4; octet++) {
      int end = digitsEnd(at + 1);
      if (end == at + 1 || end - at > 4 || (octet < 3 && !is(end, '.'))) {
        return -1;
      }
      at = end;
    }
    return isWordAt(at) ? -1 : at;
  }

  private boolean isUuid(int start) {
    for (int i = 0; i < UUID_FORM.length(); i++) {
      int found = of(start + i);
      boolean hex = found != 0 && (found & (NOT_HEX | JOINS)) == 0;
      if (UUID_FORM.charAt(i) == '-' ? !is(start + i, '-') : !hex) {
        return false;
      }
    }
    return !isWordAt(start + UUID_FORM.length());
  }

  /** The letter of JSON's \n, the digits of rsyslog's #012 and a colour code are punctuation. */
  private int escapeLength(int at) {
    if (is(at, '\033') && is(at + 1, '[')) {
      int end = at + 2;
      while (end - at < LONGEST_COLOUR && (of(end) == DIGIT || is(end, ';'))) {
        end++;
      }
      return is(end, 'm') ? end + 1 - at : 1;
    }
    if (is(at, '\\') && at + 1 < text.length && "\"\\/nrtbf".indexOf(text[at + 1]) >= 0) {
      return 2;
    }
    return is(at, '#') && is(at + 1, '0') && digitsEnd(at + 1) >= at + 4 ? 4 : 1;
  }

  private int digitsEnd(int start) {
    int end = start;
    while (of(end) == DIGIT) {
      end++;
    }
    return end;
  }

  /** JSON's escape of a letter beyond ASCII is part of its word. */
  private boolean isWordAt(int at) {
    return (of(at) & (LETTERS | DIGIT)) != 0
        || (is(at, '\\')
            && is(at + 1, 'u')
            && IntStream.range(at + 2, at + 6)
                .allMatch(i -> of(i) != 0 && (of(i) & (NOT_HEX | JOINS)) == 0));
  }

  private int of(int at) {
    return at >= 0 && at < text.length ? CHARACTERS[text[at] & 0xff] : 0;
  }

  boolean is(int at, char wanted) {
    return at >= 0 && at < text.length && text[at] == wanted;
  }
}
