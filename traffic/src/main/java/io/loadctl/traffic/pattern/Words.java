package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/** {@code words(MIN, MAX)}, and {@code randword} as one word. */
record Words(Dictionary dictionary, int min, int max) implements Element {
  @Override
  public Step compile(CompileContext context) {
    Dictionary words = dictionary.escaped(context.escape());
    long salt = context.salt();
    if (min == 1 && max == 1 && words == MadeUpWords.SPACED) {
      return new Step(words.longest(), true) {
        @Override
        public int write(byte[] out, int at, long turn, Moment moment) {
          return at + MadeUpWords.putOne(out, at, Dice.roll(salt, turn)) - 1;
        }

        @Override
        public void writeAll(byte[] out, Drafts drafts, Literal after) {
          long[] bits = drafts.roll(salt);
          int[] ends = drafts.ends;
          for (int i = drafts.from, until = drafts.until; i < until; i++) {
            ends[i] = after.write(out, ends[i] + MadeUpWords.putOne(out, ends[i], bits[i]) - 1);
          }
        }
      };
    }
    return new Step((long) max * words.longest(), words.isPlain()) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return put(out, at, Dice.roll(salt, turn));
      }

      @Override
      public void writeAll(byte[] out, Drafts drafts, Literal after) {
        long[] bits = drafts.roll(salt);
        int[] ends = drafts.ends;
        for (int i = drafts.from, until = drafts.until; i < until; i++) {
          ends[i] = after.write(out, put(out, ends[i], bits[i]));
        }
      }

      private int put(byte[] out, int at, long bits) {
        int count = min + (int) Dice.below(bits, max - min + 1);
        return Math.max(at, words.write(out, at, count, bits) - 1);
      }
    };
  }
}
