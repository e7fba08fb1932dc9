package io.loadctl.traffic.format;

import io.loadctl.traffic.pattern.Literal;
import io.loadctl.traffic.pattern.Moment;
import io.loadctl.traffic.pattern.Step;
import java.util.Arrays;

/** Cuts a header field to its limit, and writes {@code -} for an empty one. */
final class HeaderField extends Step {
  private final Step value;
  private final int limit;

  /** The whole value is written before it is cut, so it needs all of its room. */
  private HeaderField(Step value, int limit) {
    super(Math.max(1, value.maxBytes()), value.isPlain());
    this.value = value;
    this.limit = limit;
  }

  static Step of(Step value, int limit) {
    if (value instanceof Literal literal) {
      byte[] bytes = Arrays.copyOf(literal.bytes(), Math.min(limit, literal.maxBytes()));
      return bytes.length == 0 ? Literal.of("-") : new Literal(bytes);
    }
    return new HeaderField(value, limit);
  }

  @Override
  public int write(byte[] out, int at, long turn, Moment moment) {
    int end = value.write(out, at, turn, moment);
    if (end == at) {
      out[end++] = '-';
    }
    return Math.min(end, at + limit);
  }
}
