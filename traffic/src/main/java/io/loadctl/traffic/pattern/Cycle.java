package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;
import java.math.BigInteger;
import java.util.Arrays;
import java.util.List;

/**
 * A shuffled round in which each option comes up exactly as often as its weight says. The weights
 * 80 and 20 make a round of five: four places for the first option and one for the second.
 */
public final class Cycle {
  private static final int LONGEST_SHUFFLED = 1 << 13;
  private static final int LONGEST_BITS = 30;
  private static final double GOLDEN_SECTION = 0.6180339887498949;

  /** Option {@code i} owns the places from {@code starts[i]} up to {@code starts[i + 1]}. */
  private final int[] starts;

  private final int length;
  private final int[] shuffled;
  private final int[] owners;
  private final long stride;
  private final long offset;

  /** The weights must be positive. */
  public Cycle(List<BigInteger> weights, long salt) {
    this.starts = starts(weights);
    this.length = starts[weights.size()];
    this.shuffled = new int[length <= LONGEST_SHUFFLED ? length : 0];
    this.owners = new int[shuffled.length];
    for (int place = 0; place < shuffled.length; place++) {
      int other = (int) Dice.below(Dice.roll(salt, place), place + 1);
      shuffled[place] = shuffled[other];
      shuffled[other] = place;
      owners[place] = search(place);
    }
    this.stride = coprimeStride(length);
    this.offset = Dice.below(Dice.roll(salt, -1), length);
  }

  /** How many places a cycle of these weights keeps in memory. */
  static int shuffledPlaces(List<BigInteger> weights) {
    return Math.min(starts(weights)[weights.size()], LONGEST_SHUFFLED);
  }

  public int length() {
    return length;
  }

  /** The option at a position of the round. */
  public int optionAt(int position) {
    return owner(place(position));
  }

  /** A round too long to keep is walked in strides, which also visits every place once. */
  int place(int position) {
    return shuffled.length > 0 ? shuffled[position] : (int) ((offset + position * stride) % length);
  }

  int owner(int place) {
    return owners.length > 0 ? owners[place] : search(place);
  }

  /** Numbers an option's appearances without gaps, so that a cycle within it is exact too. */
  long appearance(int option, int place, long round) {
    return round * (starts[option + 1] - starts[option]) + (place - starts[option]);
  }

  private int search(int place) {
    int found = Arrays.binarySearch(starts, place);
    return found >= 0 ? found : -found - 2;
  }

  private static int[] starts(List<BigInteger> weights) {
    BigInteger divisor = BigInteger.ZERO;
    BigInteger sum = BigInteger.ZERO;
    for (BigInteger weight : weights) {
      divisor = divisor.gcd(weight);
      sum = sum.add(weight);
    }
    // Only a round of more than a billion places is rounded.
    int excess = Math.max(0, sum.divide(divisor).bitLength() - LONGEST_BITS);
    int[] starts = new int[weights.size() + 1];
    for (int i = 0; i < weights.size(); i++) {
      int weight = weights.get(i).divide(divisor).shiftRight(excess).intValueExact();
      starts[i + 1] = starts[i] + Math.max(1, weight);
    }
    return starts;
  }

  private static long coprimeStride(int length) {
    long stride = (long) (length * GOLDEN_SECTION);
    while (!BigInteger.valueOf(stride).gcd(BigInteger.valueOf(length)).equals(BigInteger.ONE)) {
      stride++;
    }
    return stride;
  }
}
