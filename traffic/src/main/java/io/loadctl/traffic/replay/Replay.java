package io.loadctl.traffic.replay;

import io.loadctl.proto.v1.ContentSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.logfile.DayOrders;
import io.loadctl.traffic.logfile.FoundTime.DayOrder;
import io.loadctl.traffic.pattern.CompileContext;
import io.loadctl.traffic.pattern.Element;
import io.loadctl.traffic.pattern.Step;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * An element whose text for message {@code i} is record {@code i} of a file, round and round. A
 * record is one line, except with the original timing, where it takes the lines that continue it.
 */
public final class Replay implements Element {
  private final Element text;
  private final @Nullable KeptHeaders headers;
  private final ByteBuffer times;
  private final Statistics statistics;

  /**
   * What is done to the lines, after the flags --timing, --retime, --keep-header and --date-order.
   */
  public record Options(boolean timed, boolean retime, boolean keepHeader, DayOrder dayOrder) {
    /** Refuses these flags where there is no replay. */
    public static Options of(ContentSpec spec) {
      String timing = spec.getTiming();
      if (!timing.isEmpty() && !timing.equals("original")) {
        throw new BadInputException(
            "--timing", Suggestions.unknown("value", timing, List.of("original")));
      }
      Options options =
          new Options(
              !timing.isEmpty(),
              spec.getRetime(),
              spec.getKeepHeader(),
              DayOrders.parse(spec.getDateOrder()));
      if (!spec.hasReplay() && (options.timed || options.retime || options.keepHeader)) {
        String flag = options.timed ? "--timing" : options.retime ? "--retime" : "--keep-header";
        throw new BadInputException(flag, "it needs --replay");
      }
      return options;
    }
  }

  /**
   * What was counted while the file was read.
   *
   * @param longestRecord the index of the message with the longest text
   * @param late records so far out of order that they could not be given their own time
   */
  public record Statistics(
      int records, int longestRecord, int withSeveralLines, int withDigitFirst, long late) {}

  Replay(Element text, @Nullable KeptHeaders headers, ByteBuffer times, Statistics statistics) {
    this.text = text;
    this.headers = headers;
    this.times = times;
    this.statistics = statistics;
  }

  public static Replay open(Path file, Options options) throws IOException {
    return open(file, options, options.dayOrder());
  }

  /** The file is read again if only a later line shows that its dates have the day first. */
  private static Replay open(Path file, Options options, DayOrder order) throws IOException {
    try (InputStream in = Files.newInputStream(file);
        Spool spool = new Spool()) {
      ReplayReader reader = new ReplayReader(options, order, spool);
      reader.read(in);
      if (reader.dayOrder() != DayOrder.DAY_FIRST || order == DayOrder.DAY_FIRST) {
        return reader.finish();
      }
    }
    return open(file, options, DayOrder.DAY_FIRST);
  }

  /** How many messages one pass has. */
  public int lines() {
    return statistics.records;
  }

  /** The index of the message with the longest text. */
  public int longestLine() {
    return statistics.longestRecord;
  }

  public Statistics statistics() {
    return statistics;
  }

  /** Null without --keep-header. */
  @Nullable KeptHeaders headers() {
    return headers;
  }

  /** With the original timing: how long after the first record this one was logged. */
  public long nanosOf(int record) {
    return times.getLong(record * Long.BYTES);
  }

  @Override
  public Step compile(CompileContext context) {
    return text.compile(context);
  }
}
