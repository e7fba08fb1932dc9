package io.loadctl.traffic.profile;

import io.loadctl.traffic.dice.Dice;

/**
 * Random arrivals that keep the plan's total, and that any agent can look up without the ones
 * before.
 *
 * <p>A Poisson process with a known total is that many uniform points. The middle one of them has a
 * beta distribution, and the points on either side are uniform again, so halving finds any point in
 * 30 steps. Each step's random numbers derive from the seed and the middle point's index.
 */
final class PoissonArrivals implements Arrivals {
  /** Every stretch of this many messages keeps its total too, so endless plans need no end. */
  private static final long BLOCK = 1L << 30;

  private static final int EXACT_UP_TO = 16;

  private final long seed;
  private final long total;
  private final double totalAmount;

  PoissonArrivals(long seed, long total, double totalAmount) {
    this.seed = mix(seed);
    this.total = total;
    this.totalAmount = totalAmount;
  }

  @Override
  public double position(long index) {
    long first = index / BLOCK * BLOCK;
    long end = Math.min(total, first + BLOCK);
    double low = (double) first;
    double high = end == total ? totalAmount : (double) end;
    while (true) {
      long middle = (first + end) >>> 1;
      double at = low + (high - low) * split(first, middle, end);
      if (index == middle) {
        return at;
      } else if (index < middle) {
        end = middle;
        high = at;
      } else {
        first = middle + 1;
        low = at;
      }
    }
  }

  @Override
  public long countBelow(double amount) {
    long first = Math.min(total, (long) amount) / BLOCK * BLOCK;
    long end = Math.min(total, first + BLOCK);
    double low = (double) first;
    double high = end == total ? totalAmount : (double) end;
    while (first < end) {
      long middle = (first + end) >>> 1;
      double at = low + (high - low) * split(first, middle, end);
      if (at < amount) {
        first = middle + 1;
        low = at;
      } else {
        end = middle;
        high = at;
      }
    }
    return first;
  }

  /** Where in its stretch the middle point lies, from 0 to 1. */
  private double split(long first, long middle, long end) {
    long key = Dice.roll(seed, middle - 1);
    double before = gamma(middle - first + 1, key);
    return before / (before + gamma(end - middle, mix(~key)));
  }

  /** The sum of {@code gaps} exponential gaps: one by one, or by Wilson and Hilferty's cube. */
  private static double gamma(long gaps, long key) {
    if (gaps <= EXACT_UP_TO) {
      double product = 1;
      for (int i = 0; i < gaps; i++) {
        product *= Dice.fraction(Dice.roll(key, i));
      }
      return -StrictMath.log(product);
    }
    double variance = 1 / (9.0 * gaps);
    double root = 1 - variance + normal(key) * Math.sqrt(variance);
    return gaps * root * root * root;
  }

  /** Coin flips, smoothed by a uniform draw: close to normal, with no logarithm. */
  private static double normal(long key) {
    double flips = Long.bitCount(key) + (mix(key) >>> 11) * 0x1p-53 - 32.5;
    return flips / Math.sqrt(16 + 1.0 / 12);
  }

  /** Scrambles one value, with no turn added to it. */
  private static long mix(long value) {
    return Dice.roll(value, -1);
  }
}
