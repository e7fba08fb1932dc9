package io.loadctl.traffic.logfile;

import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * Makes records of a log's lines, where {@link RecordStarts} or a {@link BlockOpening} says that
 * they begin. Before the log's first time, only an indented line continues another. A JSON object
 * or an XML element on a line never continues another.
 */
public final class RecordJoiner implements LineSplitter.Consumer {
  /** Takes each record when it is complete. */
  public interface RecordConsumer {
    void accept(LogRecord record) throws IOException;
  }

  /**
   * Longer ones are split, so that a record stays within a message's limit however it is escaped.
   */
  private static final int MAX_JOINED_BYTES = 128 << 10;

  /** So many of the first lines show whether the log is made of blocks. */
  private static final int SAMPLE_LINES = 1000;

  private final TimeFinder finder = new TimeFinder();
  private final RecordStarts starts = new RecordStarts();
  private final RecordConsumer consumer;
  private final List<LogLine> open = new ArrayList<>();
  private int openBytes;

  /** False for the rest of a record that was split. */
  private boolean openIsWhole;

  private @Nullable List<LogLine> sample = new ArrayList<>();
  private int sampleBytes;
  private @Nullable BlockOpening opening;

  public RecordJoiner(RecordConsumer consumer) {
    this.consumer = consumer;
  }

  @Override
  public void accept(byte[] bytes, int length) throws IOException {
    LogLine line = finder.read(Arrays.copyOf(bytes, length));
    if (sample == null) {
      add(line);
      return;
    }
    sample.add(line);
    sampleBytes += length;
    if (sample.get(0).time() != null
        || sample.size() == SAMPLE_LINES
        || sampleBytes > 2 * MAX_JOINED_BYTES) {
      endSample();
    }
  }

  /** Hands over the last records. */
  public void finish() throws IOException {
    endSample();
    reconsider(null);
    handOver();
  }

  private void endSample() throws IOException {
    List<LogLine> lines = sample;
    sample = null;
    if (lines != null) {
      opening = BlockOpening.find(lines);
      for (LogLine line : lines) {
        add(line);
      }
    }
  }

  private void add(LogLine read) throws IOException {
    boolean inBody = open.size() > 1 || (open.size() == 1 && open.get(0).announcesBody());
    LogLine line = inBody ? starts.afterBody(read) : read;
    if (!fits(line) && !begins(line)) {
      reconsider(null);
    }
    if (begins(line)) {
      reconsider(line.time());
      begin(line);
    } else if (!fits(line)) {
      handOver();
      openIsWhole = false;
    }
    append(line);
  }

  private boolean fits(LogLine line) {
    return openBytes + line.bytes().length < MAX_JOINED_BYTES;
  }

  private boolean begins(LogLine line) {
    if (open.isEmpty()) {
      return true;
    }
    if (opening != null) {
      return opening.opens(line);
    }
    return starts.begins(line, open.get(open.size() - 1))
        || (line.isObject() && open.get(0).isObject())
        || (!starts.hasBegun() && !line.isIndented());
  }

  /** Cuts the open record at the lines that turn out to begin records of their own. */
  private void reconsider(@Nullable FoundTime next) throws IOException {
    if (opening != null || open.size() < 2) {
      return;
    }
    List<LogLine> rest = open.subList(1, open.size());
    starts.reconsider(rest, next);
    List<LogLine> body = List.copyOf(rest);
    rest.clear();
    openBytes = open.get(0).bytes().length + 1;
    for (LogLine line : body) {
      if (starts.isLearnt(line)) {
        begin(line);
      }
      append(line);
    }
  }

  private void begin(LogLine line) throws IOException {
    handOver();
    starts.learn(line);
    openIsWhole = true;
  }

  private void append(LogLine line) {
    open.add(line);
    openBytes += line.bytes().length + 1;
  }

  private void handOver() throws IOException {
    if (open.isEmpty()) {
      return;
    }
    byte[] bytes = open.size() == 1 ? open.get(0).bytes() : joined();
    FoundTime time =
        !openIsWhole ? null : opening == null ? open.get(0).time() : finder.inFields(bytes);
    consumer.accept(new LogRecord(bytes, open.size(), time));
    open.clear();
    openBytes = 0;
  }

  private byte[] joined() {
    byte[] bytes = new byte[openBytes - 1];
    Arrays.fill(bytes, (byte) '\n');
    int at = 0;
    for (LogLine line : open) {
      System.arraycopy(line.bytes(), 0, bytes, at, line.bytes().length);
      at += line.bytes().length + 1;
    }
    return bytes;
  }
}
