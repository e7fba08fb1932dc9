package io.loadctl.traffic.pattern;

/**
 * {@code $name = element}, and each later {@code $name}. Nothing is stored: every use compiles with
 * the name's salt and runs on the message's index, so it computes the same value again.
 */
record NamedElement(String name, Element value) implements Element {
  @Override
  public Step compile(CompileContext context) {
    Step step = value.compile(CompileContext.of(context.setting(), "$" + name, context.escape()));
    if (step instanceof Literal) {
      return step;
    }
    return new Step(step.maxBytes(), step.isPlain()) {
      private long[] indexes = {};

      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return step.write(out, at, moment.index(), moment);
      }

      @Override
      public void writeAll(byte[] out, Drafts drafts, Literal after) {
        long[] turns = drafts.turns;
        indexes = indexes.length < turns.length ? new long[turns.length] : indexes;
        for (int i = drafts.from; i < drafts.until; i++) {
          indexes[i] = drafts.moments[i].index();
        }
        drafts.turns = indexes;
        step.writeAll(out, drafts, after);
        drafts.turns = turns;
      }
    };
  }
}
