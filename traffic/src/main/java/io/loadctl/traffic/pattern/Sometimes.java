package io.loadctl.traffic.pattern;

/** A value that some messages lack, such as the process id of a replayed line. */
public record Sometimes(Element value) implements Element {
  @Override
  public Step compile(CompileContext context) {
    return value.compile(context);
  }

  /** The value between two ASCII characters, or nothing at all where it is empty. */
  public Element between(char open, char close) {
    return context -> {
      Step inner = value.compile(context);
      return new Step(inner.maxBytes() + 2, inner.isPlain()) {
        @Override
        public int write(byte[] out, int at, long turn, Moment moment) {
          out[at] = (byte) open;
          int end = inner.write(out, at + 1, turn, moment);
          out[end] = (byte) close;
          return end == at + 1 ? at : end + 1;
        }
      };
    };
  }
}
