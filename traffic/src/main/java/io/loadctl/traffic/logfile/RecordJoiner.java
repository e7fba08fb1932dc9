package io.loadctl.traffic.logfile;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Makes records of a log's lines. A line with no time continues the record before it, if that has a
 * time or if the line is indented. A JSON object on a line never continues another.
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

  private final TimeFinder finder = new TimeFinder();
  private final ByteArrayOutputStream open = new ByteArrayOutputStream();
  private final RecordConsumer consumer;
  private @Nullable FoundTime time;
  private int lines;
  private boolean object;

  public RecordJoiner(RecordConsumer consumer) {
    this.consumer = consumer;
  }

  @Override
  public void accept(byte[] line, int length) throws IOException {
    FoundTime own = finder.find(line, length);
    boolean indented = line[0] == ' ' || line[0] == '\t';
    boolean continues =
        lines > 0
            && own == null
            && (time != null || indented)
            && !(object && line[0] == '{')
            && open.size() + length < MAX_JOINED_BYTES;
    if (continues) {
      open.write('\n');
    } else {
      finish();
      time = own;
      object = line[0] == '{';
    }
    open.write(line, 0, length);
    lines++;
  }

  /** Hands over the last record. */
  public void finish() throws IOException {
    if (lines > 0) {
      consumer.accept(new LogRecord(open.toByteArray(), lines, time));
    }
    open.reset();
    lines = 0;
  }
}
