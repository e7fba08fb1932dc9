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

  /** Fewer are faster one by one, and a slow stream then needs only one row. */
  private static final int LEAST_ROWS = 8;

  private final PriorityCycle priorities;
  private final Step head;
  private final Step text;
  private final int rowBytes;
  private final int mostRows;
  private final Drafts drafts = new Drafts();
  private byte[] bytes = {};
  private Moment[] moments = {};
  private int[] textStarts = {};
  private int prepared;
  private int row;
  private int textEnd;

  /** A message, with all that is added to it and scribbled past it, takes {@code draftBytes}. */
  DraftTable(PriorityCycle priorities, Step head, Step text, int draftBytes) {
    this.priorities = priorities;
    this.head = head;
    this.text = text;
    // An odd number of lines, so that the rows spread over the whole cache.
    this.rowBytes = ((ROW_START + draftBytes) / CACHE_LINE + 1 | 1) * CACHE_LINE;
    this.mostRows = Math.min(MOST_ROWS, MOST_BYTES / rowBytes);
    grow(1);
  }

  /** See {@link MessageWriter#prepare}. */
  int prepare(long[] indexes, long[] dueNanos, int count) {
    int rows = Math.min(count, mostRows);
    if (rows < LEAST_ROWS) {
      return count;
    }
    if (moments.length < rows) {
      grow(Math.min(mostRows, 2 * rows));
    }
    drafts.resize(rows);
    for (int i = 0; i < rows; i++) {
      moments[i].set(indexes[i], dueNanos[i], priorities.at(indexes[i]));
      drafts.restart(i, indexes[i], i * rowBytes + ROW_START);
    }
    head.writeAll(bytes, drafts, Literal.EMPTY);
    for (int i = 0; i < rows; i++) {
      textStarts[i] = drafts.end(i);
      moments[i].forgetSlots();
    }
    text.writeAll(bytes, drafts, Literal.EMPTY);
    prepared = rows;
    row = -1;
    return rows;
  }

  /** Makes this message the current one, and writes it unless it is the next that was prepared. */
  Moment take(long index, long dueNanos) {
    if (++row < prepared && moments[row].index() == index && moments[row].dueNanos() == dueNanos) {
      textEnd = drafts.end(row);
      return moments[row];
    }
    Moment moment = writeHead(index, dueNanos);
    moment.forgetSlots();
    textEnd = text.write(bytes, textStarts[0], index, moment);
    return moment;
  }

  byte[] bytes() {
    return bytes;
  }

  int headStart() {
    return row * rowBytes + ROW_START;
  }

  int textStart() {
    return textStarts[row];
  }

  int textEnd() {
    return textEnd;
  }

  /** The longest header among the first messages. */
  int longestHead(int samples) {
    int longest = 0;
    for (int index = 0; index < (head instanceof Literal ? 1 : samples); index++) {
      writeHead(index, MessageSource.SAMPLE_NANOS);
      longest = Math.max(longest, textStart() - headStart());
    }
    return longest;
  }

  private Moment writeHead(long index, long dueNanos) {
    prepared = 0;
    row = 0;
    Moment moment = moments[0];
    moment.set(index, dueNanos, priorities.at(index));
    textStarts[0] = head.write(bytes, ROW_START, index, moment);
    return moment;
  }

  private void grow(int rows) {
    bytes = new byte[rows * rowBytes];
    textStarts = new int[rows];
    moments = new Moment[rows];
    drafts.resize(rows);
    for (int i = 0; i < rows; i++) {
      moments[i] = new Moment();
      drafts.set(i, moments[i], 0, 0);
    }
  }
}
