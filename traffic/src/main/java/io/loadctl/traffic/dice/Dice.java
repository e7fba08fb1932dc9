package io.loadctl.traffic.dice;

/**
 * Random numbers without state: SplitMix64, addressed by position. Each step has a salt of its own,
 * so its draw for a message costs two multiplications and depends on no other draw.
 */
public final class Dice {
  private static final long GOLDEN = 0x9e3779b97f4a7c15L;

  private Dice() {}

  /** 64 random bits, the same for the same arguments. They can be the salt of further rolls. */
  public static long roll(long salt, long turn) {
    long x = salt + (turn + 1) * GOLDEN;
    x = (x ^ (x >>> 30)) * 0xbf58476d1ce4e5b9L;
    x = (x ^ (x >>> 27)) * 0x94d049bb133111ebL;
    return x ^ (x >>> 31);
  }

  /** Scales random bits to a number from 0 to {@code bound - 1}. */
  public static long below(long bits, long bound) {
    return Math.multiplyHigh(bits, bound) + ((bits >> 63) & bound);
  }

  /**
   * Visits every place below {@code count} once in each round of that many turns. Each round begins
   * elsewhere, so two such walks of equal length do not move in step.
   */
  public static int walk(long salt, long turn, int count) {
    long round = turn / count;
    long place = turn - round * count + below(roll(salt, round), count);
    return (int) (place < count ? place : place - count);
  }

  /** Scales random bits to a number strictly between 0 and 1. */
  public static double fraction(long bits) {
    return ((bits >>> 12) + 0.5) * 0x1p-52;
  }
}
