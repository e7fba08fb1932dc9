package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/** {@code repeat(MIN, MAX, element)}: the element several times, each with a fresh value. */
record Repeat(int min, int max, Element element) implements Element {
  @Override
  public Step compile(CompileContext context) {
    Step step = element.compile(context.child(0));
    long salt = context.salt();
    return new Step((long) max * step.maxBytes(), step.isPlain()) {
      private final SortedDrafts byCount = new SortedDrafts(max + 1);

      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        long bits = Dice.roll(salt, turn);
        int end = at;
        for (int i = 0, count = count(bits); i < count; i++) {
          end = step.write(out, end, firstTurn(bits) + i, moment);
        }
        return end;
      }

      /** Sorts the drafts by their count. Each round then writes one element in those left. */
      @Override
      public void writeAll(byte[] out, Drafts drafts, Literal after) {
        if (max >= drafts.count()) {
          super.writeAll(out, drafts, after);
          return;
        }
        long[] counts = drafts.roll(salt);
        for (int i = drafts.from; i < drafts.until; i++) {
          counts[i] = count(counts[i]);
        }
        byCount.sort(drafts, counts);
        Drafts left = byCount.select(0, max);
        for (int i = left.from; i < left.until; i++) {
          left.turns[i] = firstTurn(Dice.roll(salt, left.turns[i]));
        }
        for (int round = 1; round <= max && byCount.select(round, max).count() > 0; round++) {
          step.writeAll(out, left, Literal.EMPTY);
          for (int i = left.from; i < left.until; i++) {
            left.turns[i]++;
          }
        }
        byCount.copyEndsTo(drafts);
        after.writeAll(out, drafts, Literal.EMPTY);
      }
    };
  }

  private int count(long bits) {
    return min + (int) Dice.below(bits, max - min + 1);
  }

  /** Consecutive turns from a random one: a choice within does not repeat itself. */
  private static long firstTurn(long bits) {
    return bits & 0xffffffffffL;
  }
}
