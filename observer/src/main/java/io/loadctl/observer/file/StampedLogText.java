package io.loadctl.observer.file;

import io.loadctl.observer.Intake;
import io.loadctl.observer.LineStream;

/** Passes the lines of one name, through its rotations, to an intake. */
final class StampedLogText implements LogText {
  private final Intake intake;
  private final LineStream lines;
  private final int source;

  StampedLogText(Intake intake) {
    this.intake = intake;
    this.lines = intake.lines();
    this.source = intake.newSource();
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    intake.begin(source);
    lines.acceptAll(bytes, from, to);
    intake.end(to - from);
  }

  @Override
  public void flush() {
    intake.begin(source);
    lines.flush();
    intake.end(0);
  }
}
