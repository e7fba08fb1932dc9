package io.loadctl.protocols.transport.request;

import io.loadctl.protocols.transport.Batch;
import io.netty.buffer.ByteBuf;
import java.util.Arrays;

/**
 * The records of one request, as their envelope wrote them into batches. They may be read, by
 * absolute index, only during the call that got them.
 */
public final class Records {
  private ByteBuf[] buffers = new ByteBuf[16];
  private int[] starts = new int[16];
  private int[] ends = new int[16];
  private int count;
  private int bytes;

  Records() {}

  public int count() {
    return count;
  }

  /** Of all records together. */
  public int bytes() {
    return bytes;
  }

  public ByteBuf buffer(int record) {
    return buffers[record];
  }

  /** Where the record begins in its {@link #buffer}. */
  public int start(int record) {
    return starts[record];
  }

  public int length(int record) {
    return ends[record] - starts[record];
  }

  /** Appends one record without its first {@code skip} bytes. */
  public void copy(int record, int skip, ByteBuf out) {
    out.writeBytes(buffers[record], starts[record] + skip, length(record) - skip);
  }

  /** Appends all records end to end, with one copy for each batch. */
  // The same buffer is meant, and not one with equal content.
  @SuppressWarnings("ReferenceEquality")
  public void copyAll(ByteBuf out) {
    int first = 0;
    for (int next = 1; next <= count; next++) {
      if (next == count || buffers[next] != buffers[first] || starts[next] != ends[next - 1]) {
        out.writeBytes(buffers[first], starts[first], ends[next - 1] - starts[first]);
        first = next;
      }
    }
  }

  void clear() {
    Arrays.fill(buffers, 0, count, null);
    count = 0;
    bytes = 0;
  }

  /** Adds the batch's messages in {@code [from, until)}. */
  void add(Batch batch, int from, int until) {
    int needed = count + until - from;
    if (needed > starts.length) {
      buffers = Arrays.copyOf(buffers, 2 * needed);
      starts = Arrays.copyOf(starts, 2 * needed);
      ends = Arrays.copyOf(ends, 2 * needed);
    }
    Arrays.fill(buffers, count, needed, batch.buffer());
    for (int message = from; message < until; message++, count++) {
      starts[count] = batch.start(message);
      ends[count] = batch.end(message);
    }
    bytes += batch.start(until) - batch.start(from);
  }
}
