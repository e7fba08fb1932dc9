package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/** The elements that write a random number. Each draws a whole count of its last decimal place. */
final class Numbers {
  static final int MAX_DECIMALS = 9;

  private static final int WIDEST = 21;
  private static final double LARGEST = 9e18;

  /** Far more than the relative difference between two correct results of exp. */
  private static final double EXP_ERROR = 1e-12;

  private Numbers() {}

  /** From {@code min} to {@code max}, both included and both in units of the last place. */
  static Element uniform(long min, long max, int decimals) {
    if (decimals == 0 && min >= 0) {
      return context ->
          new Decimal(context, 0) {
            @Override
            public int write(byte[] out, int at, long turn, Moment moment) {
              return Bytes.decimal(out, at, min + Dice.below(roll(turn), max - min + 1));
            }

            @Override
            public void writeAll(byte[] out, Drafts drafts, Literal after) {
              long[] bits = drafts.roll(context.salt());
              int[] ends = drafts.ends;
              for (int i = drafts.from, until = drafts.until; i < until; i++) {
                ends[i] =
                    after.write(
                        out, Bytes.decimal(out, ends[i], min + Dice.below(bits[i], max - min + 1)));
              }
            }
          };
    }
    return context ->
        new Decimal(context, decimals) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            return put(out, at, min + Dice.below(roll(turn), max - min + 1));
          }
        };
  }

  static Element normal(double mean, double deviation, int decimals) {
    return context ->
        new Decimal(context, decimals) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            return putRounded(out, at, mean + deviation * Gaussian.of(roll(turn)));
          }
        };
  }

  static Element logNormal(double median, double sigma, int decimals) {
    return context ->
        new Decimal(context, decimals) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            return putDrawn(out, at, roll(turn));
          }

          @Override
          public void writeAll(byte[] out, Drafts drafts, Literal after) {
            long[] bits = drafts.roll(context.salt());
            int[] ends = drafts.ends;
            for (int i = drafts.from, until = drafts.until; i < until; i++) {
              ends[i] = after.write(out, putDrawn(out, ends[i], bits[i]));
            }
          }

          private int putDrawn(byte[] out, int at, long bits) {
            double exponent = sigma * Gaussian.of(bits);
            double scaled = scale(median * Math.exp(exponent));
            double nearest = Math.rint(scaled);
            // Only StrictMath gives the same bits on every machine of a fleet, but it is slow.
            // Math differs in the last bit at most, which matters only next to a half.
            return Math.abs(scaled - nearest) + scaled * EXP_ERROR < 0.5
                ? put(out, at, (long) nearest)
                : putRounded(out, at, median * StrictMath.exp(exponent));
          }
        };
  }

  /** A rank, from 1. */
  static Element ranked(AliasTable odds) {
    return context ->
        new Decimal(context, 0) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            return Bytes.decimal(out, at, odds.draw(roll(turn)) + 1L);
          }

          @Override
          public void writeAll(byte[] out, Drafts drafts, Literal after) {
            long[] bits = drafts.roll(context.salt());
            int[] ends = drafts.ends;
            for (int i = drafts.from, until = drafts.until; i < until; i++) {
              ends[i] = after.write(out, Bytes.decimal(out, ends[i], odds.draw(bits[i]) + 1L));
            }
          }
        };
  }

  /** Each number from 1 to {@code count} once in every round. */
  static Element inTurn(int count) {
    return context ->
        new Decimal(context, 0) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            return Bytes.decimal(out, at, Dice.walk(context.salt(), turn, count) + 1L);
          }
        };
  }

  /** The message's index in the plan. */
  static Step index() {
    return new Step(WIDEST, true) {
      @Override
      public int write(byte[] out, int at, long turn, Moment moment) {
        return Bytes.decimal(out, at, moment.index());
      }

      @Override
      public void writeAll(byte[] out, Drafts drafts, Literal after) {
        int[] ends = drafts.ends;
        for (int i = drafts.from, until = drafts.until; i < until; i++) {
          ends[i] = after.write(out, Bytes.decimal(out, ends[i], drafts.moments[i].index()));
        }
      }
    };
  }

  /** The index with leading zeros. Past that many digits it starts again at 0, so sizes hold. */
  static Element paddedIndex(int digits) {
    int low = Math.min(digits, 9);
    long lowLimit = (long) StrictMath.pow(10, low);
    long highLimit = (long) StrictMath.pow(10, digits - low);
    return context ->
        new Step(digits, true) {
          @Override
          public int write(byte[] out, int at, long turn, Moment moment) {
            long index = moment.index();
            int end =
                digits == low
                    ? at
                    : Bytes.digits(out, at, index / lowLimit % highLimit, digits - low);
            return Bytes.digits(out, end, index % lowLimit, low);
          }
        };
  }

  private abstract static class Decimal extends Step {
    private final long salt;
    private final int decimals;
    private final long unit;

    Decimal(CompileContext context, int decimals) {
      super(WIDEST, true);
      this.salt = context.salt();
      this.decimals = decimals;
      this.unit = Math.round(StrictMath.pow(10, decimals));
    }

    final long roll(long turn) {
      return Dice.roll(salt, turn);
    }

    final double scale(double value) {
      return value * (double) unit;
    }

    final int putRounded(byte[] out, int at, double value) {
      return put(out, at, Math.round(Math.max(-LARGEST, Math.min(LARGEST, scale(value)))));
    }

    final int put(byte[] out, int at, long scaled) {
      out[at] = '-';
      int start = at + (int) (scaled >>> 63);
      long size = Math.abs(scaled);
      if (decimals == 0) {
        return Bytes.decimal(out, start, size);
      }
      long whole = size / unit;
      int point = Bytes.decimal(out, start, whole);
      out[point] = '.';
      return Bytes.digits(out, point + 1, size - whole * unit, decimals);
    }
  }
}
