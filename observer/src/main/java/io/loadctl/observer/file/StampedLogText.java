package io.loadctl.observer.file;

import io.loadctl.observer.Intake;
import io.loadctl.observer.LineStream;
import io.loadctl.protocols.receiver.Lines;

/** Passes the lines of one log to an intake. */
final class StampedLogText implements LogText {
  private final Intake intake;
  private final LineStream lines;

  StampedLogText(Intake intake) {
    this.intake = intake;
    this.lines = intake.lines();
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    intake.begin();
    for (int at = from; at < to; ) {
      int end = Lines.end(bytes, at, to, (byte) '\n');
      if (end > at) {
        lines.accept(bytes, at, end);
      }
      at = end + 1;
    }
    intake.end(to - from);
  }

  @Override
  public void flush() {
    intake.begin();
    lines.flush();
    intake.end(0);
  }
}
