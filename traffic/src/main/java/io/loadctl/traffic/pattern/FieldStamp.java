package io.loadctl.traffic.pattern;

import io.loadctl.traffic.stamp.Stamps;

/**
 * The value of the field that {@code --stamp-in field} adds. In a header, which is written before
 * the text, it keeps the place; in an envelope, which is written after it, it is the stamp.
 */
public final class FieldStamp implements Element {
  @Override
  public Step compile(CompileContext context) {
    return new Step(Stamps.BYTES, true) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        moment.placeField(at);
        System.arraycopy(moment.stamp(), 0, out, at, Stamps.BYTES);
        return at + Stamps.BYTES;
      }
    };
  }
}
