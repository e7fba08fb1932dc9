package io.loadctl.observer;

import io.loadctl.protocols.receiver.Lines;
import io.loadctl.protocols.receiver.Messages;
import io.loadctl.traffic.stamp.StampScanner;

/**
 * The lines of one file or connection, in their order. It joins what a pipeline has split: a
 * container runtime's partial lines here, and the lines of one text in {@link SplitText}. Call it
 * on its intake's thread, between {@link Intake#begin} and {@link Intake#end}.
 */
public final class LineStream implements Messages {
  private static final int DOCKER_PART_BYTES = 16 << 10;

  private final Intake intake;

  private final StampScanner stamp;
  private final SplitText lines;
  private final ContainerLine line = new ContainerLine();
  private final Parts stdout = new Parts();
  private final Parts stderr = new Parts();
  private boolean sawDockerLineEnd;

  /** The first part with its header, and then the text of the others. */
  private static final class Parts {
    final HeldBytes held = new HeldBytes();
    int textFrom;
  }

  LineStream(Intake intake, StampScanner stamp, SplitText lines) {
    this.intake = intake;
    this.stamp = stamp;
    this.lines = lines;
  }

  /** Takes any number of lines, each of which ends with a line feed, a NUL or the bytes. */
  public void acceptAll(byte[] bytes, int from, int to) {
    for (int at = from, lineEnd = from - 1; at < to; ) {
      int end = Lines.end(bytes, at, to, (byte) '\n');
      if (end < to && bytes[end] == 0 && end > lineEnd) {
        lineEnd = Lines.lineFeed(bytes, end, to);
        // A NUL ends a message, unless the stamp proves that it is part of the text.
        if (lineEnd < to && !isOneMessage(bytes, at, end) && isOneMessage(bytes, at, lineEnd)) {
          end = lineEnd;
        }
      }
      if (end > at) {
        accept(bytes, at, end);
      }
      at = end + 1;
    }
  }

  private boolean isOneMessage(byte[] bytes, int from, int to) {
    return stamp.scan(bytes, from, to) && stamp.isIntactAndAlone(bytes, from);
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    if (line.read(bytes, from, to)) {
      acceptContainerLine(bytes, from, to);
    } else {
      lines.accept(bytes, from, to, from, to);
    }
  }

  @Override
  public void acceptRecord(byte[] text, int from, int to, byte[] fields, int fieldsSize) {
    intake.acceptRecord(text, from, to, fields, fieldsSize);
  }

  /** No more lines will come: counts what is held back, and frees its memory. */
  public void flush() {
    pass(stdout, 0);
    pass(stderr, 0);
    lines.flush();
  }

  private void acceptContainerLine(byte[] bytes, int from, int to) {
    Parts parts = line.isStderr ? stderr : stdout;
    sawDockerLineEnd |= line.isDocker && !line.isPartial;
    boolean partial = line.isPartial && !(parts.held.size() == 0 && isShipped());
    if ((partial || parts.held.size() > 0) && !parts.held.reserve(to - from)) {
      pass(parts, 0);
      partial = false;
    }
    if (parts.held.size() == 0 && !partial) {
      lines.accept(bytes, from, to, line.textFrom, line.textTo);
      return;
    }
    boolean first = parts.held.size() == 0;
    parts.textFrom = first ? line.textFrom - from : parts.textFrom;
    parts.held.append(bytes, first ? from : line.textFrom, partial ? line.textTo : to);
    if (!partial) {
      pass(parts, to - line.textTo);
    }
  }

  /** Shippers write Docker's members too, but without the line end, and such a line is whole. */
  private boolean isShipped() {
    return line.isDocker && !sawDockerLineEnd && line.textTo - line.textFrom < DOCKER_PART_BYTES;
  }

  private void pass(Parts parts, int bytesAfterText) {
    int size = parts.held.size();
    if (size > 0) {
      lines.accept(parts.held.bytes(), 0, size, parts.textFrom, size - bytesAfterText);
      parts.held.drop(size);
    }
  }
}
