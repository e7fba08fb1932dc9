package io.loadctl.traffic.replay;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import io.loadctl.traffic.replay.EventTimes.Moved;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.time.ZoneOffset;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * Each record's text with the time of sending in place of its own, and its other times moved by the
 * same amount. A record with n times is n + 1 pieces of text.
 */
final class RetimedText implements Element {
  /** For each time: its place among the spellings, and how long after its record's own it is. */
  private static final int TIME_BYTES = Short.BYTES + Long.BYTES;

  private final TextColumn pieces;

  /** 0, and then how many times the records have up to the end of each. */
  private final ByteBuffer timeCounts;

  private final ByteBuffer times;
  private final List<MovedTime.Spelling> spellings;
  private final @Nullable ZoneOffset impliedZone;
  private final int records;
  private final int longest;
  private final int longestEscaped;

  private RetimedText(Writer written, @Nullable ZoneOffset impliedZone) throws IOException {
    this.pieces = written.pieces.finish();
    this.timeCounts = written.timeCounts.map();
    this.times = written.times.map();
    this.spellings = List.copyOf(written.places.keySet());
    this.impliedZone = impliedZone;
    this.records = pieces.entries() - written.timeCount;
    this.longest = written.longest;
    this.longestEscaped = written.longestEscaped;
  }

  @Override
  public Step compile(CompileContext context) {
    Step piece = pieces.compile(context);
    MovedTime[] writers =
        spellings.stream()
            .map(spelling -> new MovedTime(spelling, impliedZone, context))
            .toArray(MovedTime[]::new);
    return new Step(
        pieces.isVerbatim(context.escape()) ? longest : longestEscaped, piece.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        int record = (int) (turn % records);
        int time = timeCounts.getInt(record * Integer.BYTES);
        int until = timeCounts.getInt((record + 1) * Integer.BYTES);
        int end = piece.write(out, at, (long) record + time, moment);
        for (; time < until; time++) {
          MovedTime writer = writers[times.getShort(time * TIME_BYTES)];
          end =
              writer.write(
                  out, end, moment.dueNanos(), times.getLong(time * TIME_BYTES + Short.BYTES));
          end = piece.write(out, end, record + time + 1L, moment);
        }
        return end;
      }
    };
  }

  /** Cuts each record at its times. */
  static final class Writer {
    private static final int MAX_SPELLINGS = 4096;
    private static final int MAX_TIMES = 200_000_000;

    /** The first few times of a record have writers of their own, which each cache one second. */
    private static final int SEPARATE_WRITERS = 4;

    /** From "Monday, May 1, 2026 1:00:00" to "Wednesday, September 30, 2026 10:00:00". */
    private static final int MAX_GROWTH = 12;

    private final TextColumn.Writer pieces;
    private final Spool.File timeCounts;
    private final Spool.File times;
    private final Map<MovedTime.Spelling, Integer> places = new LinkedHashMap<>();
    private int timeCount;
    private int longest;
    private int longestEscaped;

    Writer(Spool spool) throws IOException {
      pieces = new TextColumn.Writer(spool);
      timeCounts = spool.newFile();
      times = spool.newFile();
      timeCounts.out().writeInt(0);
    }

    /** Adds a text from {@code start} on. It has times to move only if its record has its own. */
    void add(byte[] text, int start, @Nullable FoundTime own, List<Moved> moved)
        throws IOException {
      int at = start;
      int escapes = 0;
      int digits = own == null ? 0 : fractionDigits(own, moved);
      for (int i = 0; i < moved.size(); i++) {
        FoundTime time = moved.get(i).time();
        escapes += pieces.add(text, at, time.start());
        ZoneOffset zone = own == null ? null : own.zone();
        times
            .out()
            .writeShort(
                place(
                    new MovedTime.Spelling(
                        time.layout(), zone, digits, Math.min(i, SEPARATE_WRITERS))));
        times.out().writeLong(moved.get(i).nanosAfterOwn());
        at = time.end();
      }
      escapes += pieces.add(text, at, text.length);
      timeCount += moved.size();
      require(timeCount <= MAX_TIMES, "with --retime, the limit is 200 million times");
      timeCounts.out().writeInt(timeCount);
      int length = text.length - start + moved.size() * MAX_GROWTH;
      longest = Math.max(longest, length);
      longestEscaped = Math.max(longestEscaped, length + escapes);
    }

    RetimedText finish(@Nullable ZoneOffset impliedZone) throws IOException {
      return new RetimedText(this, impliedZone);
    }

    /** The record's own time may stand in two fields, of which only one has the fraction. */
    private static int fractionDigits(FoundTime own, List<Moved> moved) {
      int digits = fractionDigits(own);
      for (Moved other : moved) {
        digits =
            other.nanosAfterOwn() == 0 && !own.layout().contains("%S")
                ? Math.max(digits, fractionDigits(other.time()))
                : digits;
      }
      return digits;
    }

    private static int fractionDigits(FoundTime time) {
      String layout = time.layout();
      int at = layout.indexOf('N');
      return at >= 2 && layout.charAt(at - 2) == '%' ? layout.charAt(at - 1) - '0' : 0;
    }

    private int place(MovedTime.Spelling spelling) {
      int place = places.computeIfAbsent(spelling, unused -> places.size());
      require(place < MAX_SPELLINGS, "its times pass the limit of 4,096 spellings");
      return place;
    }
  }
}
