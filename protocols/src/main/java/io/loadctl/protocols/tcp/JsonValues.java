package io.loadctl.protocols.tcp;

import io.loadctl.protocols.receiver.BoundedBytes;
import io.loadctl.protocols.receiver.BufferBudget;
import io.loadctl.protocols.receiver.Decoder;
import io.loadctl.protocols.receiver.JsonBody;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.protocols.receiver.PendingRecords;
import io.loadctl.protocols.receiver.RequestRefusal;
import io.loadctl.traffic.stamp.StampScanner;
import java.net.ProtocolException;
import org.jspecify.annotations.Nullable;

/**
 * JSON objects or arrays with no line end between them, as in Fluent Bit's formats {@code json} and
 * {@code json_stream}. Each object, and each element of an array, is a message. At the first sign
 * that the stream is lines after all, a {@link FrameDecoder} takes over.
 */
final class JsonValues implements Decoder {
  private final BufferBudget budget;
  private final BoundedBytes input;
  private @Nullable FrameDecoder lines;

  // How far the input was looked at, and what holds there.
  private int scanned;
  private int depth;
  private boolean inString;
  private boolean afterBackslash;

  JsonValues(BufferBudget budget) {
    this.budget = budget;
    this.input = new BoundedBytes(budget);
  }

  @Override
  public void decode(byte[] bytes, int size, Messages out) throws ProtocolException {
    if (lines != null) {
      lines.decode(bytes, size, out);
      return;
    }
    input.write(bytes, 0, size);
    byte[] all = input.array();
    int start = 0;
    boolean ended = false;
    for (; scanned < input.size(); scanned++) {
      byte next = all[scanned];
      boolean opens = next == '{' || next == '[';
      boolean follows = depth == 0 && opens && scanned > start;
      if (next == '\n'
          || next == 0
          || (depth == 0 && !opens && next != ' ')
          || (follows && !pass(start, scanned, out))) {
        input.removeFirst(start);
        lines = new FrameDecoder();
        lines.decode(input.array(), input.size(), out);
        input.close();
        return;
      }
      start = follows ? scanned : start;
      ended |= step(next);
    }
    // The last value cannot wait for the next. With a stamp in it, it is not the start of a line.
    if (ended
        && depth == 0
        && new StampScanner().scan(all, start, scanned)
        && pass(start, scanned, out)) {
      start = scanned;
    }
    input.removeFirst(start);
    scanned -= start;
  }

  /** Returns true if the byte ends a value at the top. */
  private boolean step(byte next) {
    if (inString) {
      inString = afterBackslash || next != '"';
      afterBackslash = !afterBackslash && next == '\\';
    } else if (next == '"') {
      inString = true;
    } else if (next == '{' || next == '[') {
      depth++;
    } else if (next == '}' || next == ']') {
      return --depth == 0;
    }
    return false;
  }

  /** Returns false unless it is JSON with objects, since a plain line may begin {@code [1][2]}. */
  private boolean pass(int from, int to, Messages out) throws RequestRefusal {
    byte[] all = input.array();
    if (all[from] == '[' && all[from + 1] != '{' && all[from + 1] != ']') {
      return false;
    }
    try (PendingRecords records = new PendingRecords(budget)) {
      JsonBody.ValueStep step = in -> in.oneOrMany(() -> in.recordInto(records));
      boolean valid = JsonBody.tryRead(input.array(), from, to, step) >= 0;
      if (valid) {
        records.deliver(out);
      }
      return valid;
    }
  }

  @Override
  public int heldBytes() {
    return lines == null ? 0 : lines.heldBytes();
  }

  @Override
  public void finish(Messages out) {
    if (lines != null) {
      lines.finish(out);
    } else if (input.size() > 0) {
      out.accept(input.array(), 0, input.size());
    }
    input.close();
  }
}
