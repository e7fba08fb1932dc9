package io.loadctl.traffic.replay;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.logfile.FoundTime;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.logfile.LineSplitter;
import io.loadctl.traffic.logfile.LogClock;
import io.loadctl.traffic.logfile.LogLine;
import io.loadctl.traffic.logfile.LogLine.TimePosition;
import io.loadctl.traffic.logfile.LogRecord;
import io.loadctl.traffic.logfile.RecordJoiner;
import io.loadctl.traffic.logfile.TimeFinder;
import java.io.IOException;
import java.io.InputStream;
import java.util.Arrays;
import java.util.List;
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
  private final DayOrder order;
  private final DayOrderEvidence evidence = new DayOrderEvidence();
  private final EventTimes eventTimes;
  private final TimeFinder finder = new TimeFinder();
  private final LogClock clock = new LogClock();
  private final TimeSorter sorter = new TimeSorter(this::addTimed);
  private long nanos = BEFORE_FIRST_TIME;
  private long firstNanos = BEFORE_FIRST_TIME;
  private int records;
  private int longestRecord;
  private int longest;
  private @Nullable FoundTime previous;
  private int withHeader;
  private int withSeveralLines;
  private int withDigitFirst;

  /** Dates such as 01/02/2026 are read in {@code order}. */
  ReplayReader(Replay.Options options, DayOrder order, Spool spool) throws IOException {
    this.order = order;
    eventTimes = new EventTimes(order, evidence);
    this.options = options;
    text = new TextColumn.Writer(spool);
    retimed = new RetimedText.Writer(spool);
    headers = options.keepHeader() ? new KeptHeaders.Writer(spool) : null;
    times = spool.newFile();
  }

  void read(InputStream in) throws IOException {
    if (options.timed() || options.retime() || options.keepHeader()) {
      RecordJoiner joiner = new RecordJoiner(options.timed() ? this::sort : this::addEachLine);
      LineSplitter.read(in, joiner);
      joiner.finish();
      sorter.finish();
    } else {
      LineSplitter.read(in, this::addLine);
    }
    check();
  }

  /** The order of day and month that the file turned out to need; AMBIGUOUS if it needs none. */
  DayOrder dayOrder() {
    return evidence.decide(options);
  }

  Replay finish() throws IOException {
    return new Replay(
        options.retime() ? retimed.finish(eventTimes.impliedZone()) : text.finish(),
        headers == null ? null : headers.finish(),
        times.map(),
        new Replay.Statistics(
            records, longestRecord, withSeveralLines, withDigitFirst, sorter.late()));
  }

  private void check() {
    require(records > 0, "there are no lines in it");
    if (previous == null && (options.timed() || options.retime())) {
      throw new BadInputException(
          "no line has a time like 2026-01-31T08:00:00Z or Jan 31 08:00:00; leave out "
              + (options.timed() ? "--timing, and give a --rate" : "--retime"));
    }
    if (withHeader == 0 && options.keepHeader()) {
      throw new BadInputException(
          "no line has a syslog header like \"Jan 31 08:00:00 host tag:\"; leave out --keep-header");
    }
  }

  private void sort(LogRecord record) throws IOException {
    FoundTime time = record.time();
    if (time != null) {
      noteTime(record.bytes(), time);
      nanos = clock.nanos(time.inOrder(order));
    }
    sorter.add(record, nanos);
  }

  /** Without the original timing a line is a message, but its times move with its record's. */
  private void addEachLine(LogRecord record) throws IOException {
    byte[] bytes = record.bytes();
    if (record.time() != null) {
      noteTime(bytes, record.time());
    }
    if (record.lines() == 1) {
      add(record, record.time());
      return;
    }
    for (int from = 0, to = 0; from < bytes.length; from = ++to) {
      while (to < bytes.length && bytes[to] != '\n') {
        to++;
      }
      LogLine line = finder.read(Arrays.copyOfRange(bytes, from, to));
      add(
          new LogRecord(line.bytes(), 1, line.time()),
          line.position() == TimePosition.HEADER ? line.time() : record.time());
    }
  }

  private void noteTime(byte[] bytes, FoundTime time) {
    evidence.add(bytes, time, previous);
    previous = time;
  }

  private void addTimed(LogRecord record, long sortedNanos) throws IOException {
    require(records < MAX_TIMED_RECORDS, "with --timing, the limit is 250 million records");
    firstNanos = firstNanos == BEFORE_FIRST_TIME ? sortedNanos : firstNanos;
    times.out().writeLong(sortedNanos - firstNanos);
    add(record, record.time());
  }

  private void add(LogRecord record, @Nullable FoundTime own) throws IOException {
    byte[] bytes = record.bytes();
    int start = headers == null ? 0 : headers.add(record);
    withHeader += start > 0 ? 1 : 0;
    withSeveralLines += record.lines() > 1 ? 1 : 0;
    if (options.retime()) {
      retimed.add(bytes, start, own, own == null ? List.of() : eventTimes.in(bytes, start, own));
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
