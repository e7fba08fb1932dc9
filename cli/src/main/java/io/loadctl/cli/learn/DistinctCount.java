package io.loadctl.cli.learn;

import io.loadctl.traffic.dice.Dice;

/** How many different values there were, within about 7%, in 256 bytes: a HyperLogLog. */
final class DistinctCount {
  static final int BYTES = 256;

  private final byte[] ranks = new byte[BYTES];

  void add(long hash) {
    long bits = Dice.roll(hash, 0);
    int register = (int) bits & (BYTES - 1);
    ranks[register] = (byte) Math.max(ranks[register], Long.numberOfLeadingZeros(bits) + 1);
  }

  long estimate() {
    double sum = 0;
    int empty = 0;
    for (byte rank : ranks) {
      sum += Math.scalb(1.0, -rank);
      empty += rank == 0 ? 1 : 0;
    }
    double estimate = 0.7183 * BYTES * BYTES / sum;
    boolean few = estimate < 2.5 * BYTES && empty > 0;
    return Math.round(few ? BYTES * Math.log((double) BYTES / empty) : estimate);
  }
}
