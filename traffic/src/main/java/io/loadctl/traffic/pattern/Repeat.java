package io.loadctl.traffic.pattern;

/** {@code repeat(MIN, MAX, element)}: the element several times, each with a fresh value. */
record Repeat(int min, int max, Element element) implements Element {
  @Override
  public Step compile(Scope scope) {
    Step step = element.compile(scope.child(0));
    long salt = scope.salt();
    return new Step((long) max * step.maxBytes(), step.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        long bits = Dice.roll(salt, turn);
        int count = min + (int) Dice.below(bits, max - min + 1);
        // Consecutive turns from a random one: a choice within does not repeat itself.
        long first = bits & 0xffffffffffL;
        int end = at;
        for (int i = 0; i < count; i++) {
          end = step.write(out, end, first + i, moment);
        }
        return end;
      }
    };
  }
}
