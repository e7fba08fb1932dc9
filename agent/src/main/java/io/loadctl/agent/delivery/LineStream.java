package io.loadctl.agent.delivery;

/**
 * The lines of one file or connection, in their order. Call it on its intake's thread, between
 * {@link Intake#begin} and {@link Intake#end}.
 */
public final class LineStream implements Messages {
  private final Intake intake;

  LineStream(Intake intake) {
    this.intake = intake;
  }

  @Override
  public void accept(byte[] bytes, int from, int to) {
    intake.accept(bytes, from, to);
  }

  @Override
  public void acceptRecord(byte[] text, int from, int to, byte[] fields, int fieldsSize) {
    intake.acceptRecord(text, from, to, fields, fieldsSize);
  }

  /** No more lines will come: counts what is held back, and frees its memory. */
  public void flush() {}
}
