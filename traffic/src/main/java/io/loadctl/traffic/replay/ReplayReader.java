package io.loadctl.traffic.replay;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.logfile.LineSplitter;
import io.loadctl.traffic.logfile.LogClock;
import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.logfile.RecordJoiner;
import io.loadctl.traffic.logfile.TimeFinder;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** Reads a file once, into the columns that the options of a replay need. */
final class ReplayReader {
  /** Keeps the times within one mapping. */
  private static final int MAX_TIMED_RECORDS = 250_000_000;

  /** Stands for the time of the records before a file's first time. They leave with that one. */
  private static final long BEFORE_FIRST_TIME = Long.MIN_VALUE;

  private final Replay.Options options;
  private final TextColumn.Writer text;
  private final RetimedText.Writer retimed;
  private final KeptHeaders.@Nullable Writer headers;
  private final Spool.File times;
  private final LogClock clock = new LogClock();
  private final TimeSorter sorter = new TimeSorter(this::addTimed);
  private long nanos = BEFORE_FIRST_TIME;
  private long firstNanos = BEFORE_FIRST_TIME;
  private int records;
  private int longestRecord;
  private int longest;
  private int withTime;
  private int withHeader;
  private int withSeveralLines;
  private int withDigitFirst;
  private boolean ambiguousDates;

  ReplayReader(Replay.Options options, Spool spool) throws IOException {
    this.options = options;
    text = new TextColumn.Writer(spool);
    retimed = new RetimedText.Writer(spool);
    headers = options.keepHeader() ? new KeptHeaders.Writer(spool) : null;
    times = spool.newFile();
  }

  Replay read(InputStream in) throws IOException {
    if (options.timed()) {
      RecordJoiner joiner = new RecordJoiner(record -> sorter.add(record, timeOf(record)));
      LineSplitter.read(in, joiner);
      joiner.finish();
      sorter.finish();
    } else if (options.retime() || options.keepHeader()) {
      TimeFinder finder = new TimeFinder();
      LineSplitter.read(
          in,
          (line, length) -> {
            LogRecord record =
                new LogRecord(Arrays.copyOf(line, length), 1, finder.find(line, length));
            timeOf(record);
            add(record);
          });
    } else {
      LineSplitter.read(in, this::addLine);
    }
    check();
    boolean undecided = ambiguousDates && clock.dayOrder() == DayOrder.AMBIGUOUS;
    return new Replay(
        options.retime() ? retimed.finish(clock.dayOrder() == DayOrder.DAY_FIRST) : text.finish(),
        headers == null ? null : headers.finish(),
        times.map(),
        new Replay.Statistics(
            records, longestRecord, withSeveralLines, withDigitFirst, sorter.late(), undecided));
  }

  private void check() {
    require(records > 0, "there are no lines in it");
    if (withTime == 0 && (options.timed() || options.retime())) {
      throw new BadInputException(
          "no line has a time like 2026-01-31T08:00:00Z or Jan 31 08:00:00; leave out "
              + (options.timed() ? "--timing, and give a --rate" : "--retime"));
    }
    if (withHeader == 0 && options.keepHeader()) {
      throw new BadInputException(
          "no line has a syslog header like \"Jan 31 08:00:00 host tag:\"; leave out --keep-header");
    }
  }

  private long timeOf(LogRecord record) {
    FoundTime time = record.time();
    if (time != null) {
      withTime++;
      ambiguousDates |= time.order() == DayOrder.AMBIGUOUS;
      nanos = clock.nanos(time);
    }
    return nanos;
  }

  private void addTimed(LogRecord record, long sortedNanos) throws IOException {
    require(records < MAX_TIMED_RECORDS, "with --timing, the limit is 250 million records");
    firstNanos = firstNanos == BEFORE_FIRST_TIME ? sortedNanos : firstNanos;
    times.out().writeLong(sortedNanos - firstNanos);
    add(record);
  }

  private void add(LogRecord record) throws IOException {
    byte[] bytes = record.bytes();
    int start = headers == null ? 0 : headers.add(record);
    withHeader += start > 0 ? 1 : 0;
    withSeveralLines += record.lines() > 1 ? 1 : 0;
    if (options.retime()) {
      retimed.add(record, start);
    } else {
      text.add(bytes, start, bytes.length);
    }
    count(bytes, start, bytes.length);
  }

  private void addLine(byte[] line, int length) throws IOException {
    text.add(line, 0, length);
    count(line, 0, length);
  }

  private void count(byte[] bytes, int start, int end) {
    withDigitFirst += start < end && bytes[start] >= '0' && bytes[start] <= '9' ? 1 : 0;
    longestRecord = end - start > longest ? records : longestRecord;
    longest = Math.max(longest, end - start);
    records++;
  }
}
