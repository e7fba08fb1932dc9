package io.loadctl.observer.file;

import io.loadctl.observer.Intake;
import io.loadctl.observer.LineStream;
import io.loadctl.protocols.receiver.Lines;
import io.loadctl.traffic.stamp.StampScanner;

/** Passes the lines of one name, through its rotations, to an intake. */
final class StampedLogText implements LogText {
  private final Intake intake;
  private final LineStream lines;
  private final StampScanner stamp = new StampScanner();
  private final int source;

  StampedLogText(Intake intake) {
    this.intake = intake;
    this.lines = intake.lines();
    this.source = intake.newSource();
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    intake.begin(source);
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
        lines.accept(bytes, at, end);
      }
      at = end + 1;
    }
    intake.end(to - from);
  }

  private boolean isOneMessage(byte[] bytes, int from, int to) {
    return stamp.scan(bytes, from, to) && stamp.isIntactAndAlone(bytes, from);
  }

  @Override
  public void flush() {
    intake.begin(source);
    lines.flush();
    intake.end(0);
  }
}
