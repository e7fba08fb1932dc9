package io.loadctl.traffic.message;

import io.loadctl.traffic.pattern.Drafts;
import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;

/**
 * The headers and texts of the next messages, each in a row of one small array. In a row, steps may
 * overshoot and a length can be put in front. It belongs to one writer.
 */
final class DraftTable {
  /** Room for an octet count. It is odd, as Java's copy branches on how even an address is. */
  private static final int ROW_START = 17;

  private static final int CACHE_LINE = 64;
  private static final int MOST_ROWS = 128;
  private static final int MOST_BYTES = 128 << 10;

  private final PriorityCycle priorities;
  private final Step head;
  private final Step text;
  private final int rowBytes;
  private final Drafts drafts = new Drafts();

  // By row. The composer reads them directly, as its loops are the hot path.
  byte[] bytes = {};
  Moment[] moments = {};
  int[] textStarts = {};
  int[] ends = {};

  /** A message, with all that is added to it and scribbled past it, takes {@code draftBytes}. */
  DraftTable(PriorityCycle priorities, Step head, Step text, int draftBytes) {
    this.priorities = priorities;
    this.head = head;
    this.text = text;
    // An odd number of lines, so that the rows spread over the whole cache.
    this.rowBytes = ((ROW_START + draftBytes) / CACHE_LINE + 1 | 1) * CACHE_LINE;
  }

  int mostRows() {
    return Math.max(1, Math.min(MOST_ROWS, MOST_BYTES / rowBytes));
  }

  int headStart(int row) {
    return row * rowBytes + ROW_START;
  }

  /** Writes the list's first messages into as many rows. */
  void write(MessageList messages, int rows) {
    if (moments.length < rows) {
      grow(Math.min(mostRows(), 2 * rows - 1));
    }
    drafts.resize(rows);
    begin(messages, rows);
    head.writeAll(bytes, drafts, Literal.EMPTY);
    beginTexts(rows);
    text.writeAll(bytes, drafts, Literal.EMPTY);
  }

  private void begin(MessageList messages, int rows) {
    for (int row = 0; row < rows; row++) {
      long index = messages.indexes[row];
      moments[row].set(index, messages.startNanos + messages.dueNanos[row], priorities.at(index));
      drafts.restart(row, index, headStart(row));
    }
  }

  private void beginTexts(int rows) {
    System.arraycopy(ends, 0, textStarts, 0, rows);
    for (int row = 0; row < rows; row++) {
      moments[row].forgetSlots();
    }
  }

  /** The longest header among the first messages. */
  int longestHead(int samples) {
    byte[] row = new byte[head.maxBytes() + Step.SLACK];
    Moment moment = new Moment();
    int longest = 0;
    for (int index = 0; index < (head instanceof Literal ? 1 : samples); index++) {
      moment.set(index, MessageSource.SAMPLE_NANOS, priorities.at(index));
      longest = Math.max(longest, head.write(row, 0, index, moment));
    }
    return longest;
  }

  private void grow(int rows) {
    bytes = new byte[rows * rowBytes];
    textStarts = new int[rows];
    moments = new Moment[rows];
    drafts.resize(rows);
    ends = drafts.ends();
    for (int row = 0; row < rows; row++) {
      moments[row] = new Moment();
      drafts.set(row, moments[row], 0, 0);
    }
  }
}
