package io.loadctl.traffic.pattern;

/**
 * {@code sticky(TIMES, ELEMENT)}: each value comes that many times in a row, as a session's id does
 * in a real log. With 1.5, every other value comes twice.
 */
record Sticky(double times, Element element) implements Element {
  static Element of(CallArguments arguments) {
    return new Sticky(arguments.number(0, 1, 1e9).doubleValue(), arguments.part(1).element());
  }

  @Override
  public Step compile(CompileContext context) {
    Step step = element.compile(context);
    double perTurn = Math.nextUp(1 / times);
    return new Step(step.maxBytes(), step.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return step.write(out, at, (long) (turn * perTurn), moment);
      }
    };
  }
}
