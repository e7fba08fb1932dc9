package io.loadctl.cli.learn;

import static io.loadctl.cli.learn.MarkedText.JOINS;
import static io.loadctl.cli.learn.SampleValue.DIGIT;
import static io.loadctl.cli.learn.SampleValue.HUGE;
import static io.loadctl.cli.learn.SampleValue.LETTERS;
import static io.loadctl.cli.learn.SampleValue.LOWER;
import static io.loadctl.cli.learn.SampleValue.NOT_HEX;
import static io.loadctl.cli.learn.SampleValue.PADDED;
import static io.loadctl.cli.learn.SampleValue.UPPER;
import static java.nio.charset.StandardCharsets.US_ASCII;

import io.loadctl.cli.learn.SampleValue.Kind;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.LogRecord;
import java.time.ZoneOffset;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Cuts one record after another into fields and values, after its structure has been marked. What
 * lies between fields is punctuation.
 */
final class Tokenizer {
  /** After this many values, free text becomes made-up words. The structure around it goes on. */
  private static final int MAX_TEXT_PARTS = 1500;

  private static final int MAX_PARTS = 8000;
  private static final int SHORTEST_REST = 64;
  private static final int MAX_NUMBER_DIGITS = 18;
  private static final int SHORTEST_HEX_WORD = 8;
  private static final String EXCEPTION = "Exception";
  private static final WordSet UNITS = new WordSet("ns us ms s m h kb mb gb kib mib gib k");

  private final DateReader dates = new DateReader();
  private final SampleValue[] values =
      Stream.generate(SampleValue::new).limit(MAX_PARTS + 1).toArray(SampleValue[]::new);
  private final SampleField[] fields =
      Stream.generate(SampleField::new).limit(MAX_PARTS + 1).toArray(SampleField[]::new);
  private LogRecord record = new LogRecord(new byte[0], 0, null);
  private MarkedText text = new MarkedText();
  private int valueCount;
  private int fieldCount;

  // Where the address, the duration or the zone ends whose parts are being read.
  private int hexGroupsEnd;
  private int durationEnd;
  private int offsetEnd;

  /** The zone that the record gives in a field of its own. */
  private @Nullable ZoneOffset zone;

  void read(LogRecord next, MarkedText marked) {
    record = next;
    text = marked;
    valueCount = 0;
    fieldCount = 0;
    hexGroupsEnd = 0;
    durationEnd = 0;
    offsetEnd = 0;
    zone = null;
    int at = 0;
    while (at < text.bytes.length) {
      boolean begins = text.isWordAt(at) || (text.of(at) == JOINS && text.isAnyOf(at, "/-~"));
      int restEnd = begins ? restEnd(at) : at;
      if (restEnd > at) {
        SampleField rest = beginField(at);
        at = add(Kind.REST, at, restEnd).end;
        endField(rest, at);
      } else {
        at = begins ? readField(at) : at + 1;
      }
    }
    for (int i = 0; zone != null && i < valueCount; i++) {
      FoundTime time = values[i].time;
      values[i].time = time != null && time.zone() == null ? DateReader.inZone(time, zone) : time;
    }
  }

  LogRecord record() {
    return record;
  }

  byte[] text() {
    return text.bytes;
  }

  MarkedText marked() {
    return text;
  }

  boolean sawDayFirst() {
    return dates.sawDayFirst();
  }

  int fieldCount() {
    return fieldCount;
  }

  int valueCount() {
    return valueCount;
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
    return place == fieldCount ? text.bytes.length : fields[place].start;
  }

  /** How much of a long record is not cut into values from here on. */
  private int restEnd(int at) {
    int parts = Math.max(valueCount, fieldCount);
    if (parts < MAX_TEXT_PARTS) {
      return at;
    }
    if (parts >= MAX_PARTS || !(text.hasKeys || text.enclosed.get(at))) {
      return text.bytes.length;
    }
    int end = text.enclosed.nextClearBit(at);
    return end - at >= SHORTEST_REST ? end : at;
  }

  private int readField(int start) {
    SampleField field = beginField(start);
    int most = valueCount < MAX_TEXT_PARTS ? MAX_TEXT_PARTS : MAX_PARTS;
    int at = start;
    int end = start;
    while (at < text.bytes.length && valueCount < most) {
      if (text.isWordAt(at)) {
        at = readValue(at, at == start).end;
        end = at;
      } else if (text.of(at) == JOINS) {
        at++;
        // A colon or a full stop at a field's end belongs to the sentence.
        end = text.is(at - 1, ':') || text.is(at - 1, '.') ? end : at;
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
    int wordEnd = text.wordEnd(at);
    if (at < offsetEnd || text.role(at) == ValueRole.STANDARD || isOffset(at)) {
      return add(Kind.WORD, at, wordEnd);
    }
    if (at < durationEnd) {
      return add(Kind.WORD, at, Math.max(at + 1, text.digitsEnd(at)));
    }
    // Only a word that is joined to another can be part of an address or of a token.
    boolean joined = text.of(wordEnd) == JOINS;
    if (text.isHexAt(at) && (joined || text.is(at - 1, ':') || at < hexGroupsEnd)) {
      SampleValue address = readAddress(at, wordEnd);
      if (address != null) {
        return address;
      }
    }
    FoundTime own = record.time();
    FoundTime time = own != null && own.start() == at ? own : dates.read(text, at, own);
    if (time != null) {
      SampleValue value = add(Kind.TIME, at, time.end());
      value.time = time;
      return value;
    }
    boolean mayBeToken = joined && beginsField && text.role(at) != ValueRole.KEY;
    int token = mayBeToken ? ValueShapes.tokenEnd(text, at) : at;
    int end = token > at ? token : partEnd(at, wordEnd);
    return readWord(at, own != null && own.start() > at && own.start() < end ? own.start() : end);
  }

  private @Nullable SampleValue readAddress(int at, int wordEnd) {
    hexGroupsEnd = at < hexGroupsEnd ? hexGroupsEnd : ValueShapes.hexGroupsEnd(text, at);
    if (at < hexGroupsEnd) {
      SampleValue group = asHex(add(Kind.WORD, at, wordEnd));
      group.role = ValueRole.PRIVATE;
      return group;
    }
    int uuid = ValueShapes.uuidEnd(text, at);
    int end = Math.max(uuid, ValueShapes.ipv4End(text, at));
    return end == at ? null : add(uuid > at ? Kind.UUID : Kind.IPV4, at, end);
  }

  private SampleValue readWord(int at, int end) {
    boolean priority =
        at == 1 && text.is(0, '<') && end <= 4 && text.is(end, '>') && text.digitsEnd(at) == end;
    SampleValue value = add(priority ? Kind.PRIORITY : Kind.WORD, at, end);
    boolean prefixed = text.is(at - 1, 'x') && text.is(at - 2, '0') && end > at + 1;
    boolean hex =
        (value.characters & NOT_HEX) == 0
            && (prefixed || (value.hasLetters() && value.length() >= SHORTEST_HEX_WORD));
    return hex ? asHex(value) : value;
  }

  /** Marks a zone that stands apart from its time. -1000 is one only if its key says so. */
  private boolean isOffset(int at) {
    int end = text.of(at) == DIGIT ? ValueShapes.offsetEnd(text, at) : at;
    if (end == at) {
      return false;
    }
    boolean keyed = text.role(at) == ValueRole.CODE;
    boolean afterTime =
        valueCount > 0
            && values[valueCount - 1].end == at - 1
            && (values[valueCount - 1].kind == Kind.TIME || text.isAnyOf(at - 2, "CT"));
    boolean alone = !text.isWordAt(at - 2) && text.is(at, '0') && text.role(at) == ValueRole.TEXT;
    if (keyed || afterTime || alone) {
      text.mark(at, end, ValueRole.STANDARD);
      offsetEnd = end;
      zone = keyed ? ZoneOffset.of(new String(text.bytes, at - 1, end - at + 1, US_ASCII)) : zone;
    }
    return at < offsetEnd;
  }

  /** A unit after a number is a word of its own. An exponent and the x of 0x are punctuation. */
  private int partEnd(int start, int end) {
    int digits = text.digitsEnd(start);
    if (digits == start) {
      // A date may follow a word with nothing between them, as in raft2026/03/14.
      int year = end - "2026".length();
      if (year > start
          && text.digitsEnd(year) == end
          && text.of(year - 1) != DIGIT
          && dates.read(text, year, null) != null) {
        return year;
      }
      // Rules that join the lines of a stack trace look for this ending.
      int ending = end - EXCEPTION.length();
      boolean exception =
          ending > start
              && text.is(ending, 'E')
              && new String(text.bytes, ending, end - ending, US_ASCII).equals(EXCEPTION);
      return exception ? ending : end;
    }
    if (end == digits) {
      return end;
    }
    boolean hexPrefix = digits == start + 1 && text.is(start, '0') && text.is(digits, 'x');
    int signEnd = hexPrefix ? digits + 1 : ValueShapes.exponentEnd(text, digits);
    text.setCharacters(digits, signEnd, JOINS);
    durationEnd = ValueShapes.durationEnd(text, start);
    boolean unit = end - digits <= 3 && UNITS.contains(TextHash.folded(text.bytes, digits, end));
    return unit || signEnd > digits || durationEnd > start ? digits : end;
  }

  private SampleValue add(Kind kind, int start, int end) {
    SampleValue value = values[valueCount++];
    int characters = text.ofAll(start, end) & ~JOINS;
    if (characters == DIGIT && end - start > 1) {
      characters |= text.is(start, '0') ? PADDED : end - start > MAX_NUMBER_DIGITS ? HUGE : 0;
    }
    value.kind = kind;
    value.start = start;
    value.end = end;
    value.characters = characters;
    value.foldedHash = kind == Kind.TIME ? 0 : TextHash.folded(text.bytes, start, end);
    value.role = text.role(start);
    value.time = null;
    return value;
  }

  /** "beef" and "1234" are replaced by hex digits too. */
  private static SampleValue asHex(SampleValue value) {
    value.characters = DIGIT | ((value.characters & LETTERS) == UPPER ? UPPER : LOWER);
    return value;
  }
}
