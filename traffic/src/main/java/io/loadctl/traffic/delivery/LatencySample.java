package io.loadctl.traffic.delivery;

import io.loadctl.traffic.dice.Dice;

/**
 * Which messages are timed at both ends. A stamp has only the due time, so for these the agent
 * reports how long it kept them, and the observer how old they were on arrival. The difference is
 * the pipeline's own latency.
 *
 * <p>Both ends choose by the stamp alone. A sender's sequences are cut into strides, and one
 * message in each stride stands for all of it. For the first sender, strides are 1 long below
 * 4,096, then 2 long below 8,192, and so on: each doubling of a run adds 2,048 messages to the
 * sample. Senders and holders with higher numbers have longer strides, so a large fleet adds few
 * more.
 */
public final class LatencySample {
  /** What does not fit into one report is left out of the sample. */
  public static final int MOST_IN_A_REPORT = 40_000;

  private static final int STRIDES_IN_A_DOUBLING_BITS = 11;

  private LatencySample() {}

  /** Every marker is in the sample, under a sequence that no load has: -1, -2 and so on. */
  public static long ofMarker(long number) {
    return -1 - number;
  }

  /** For how many messages a sampled one stands: the length of its stride. */
  public static long weight(int holder, int sender, long sequence) {
    int bits = STRIDES_IN_A_DOUBLING_BITS - log2(holder + 1) - log2(sender + 1);
    return Math.max(1, Long.highestOneBit(sequence) >>> Math.max(0, bits));
  }

  public static boolean includes(int holder, int sender, long sequence) {
    return chosen(sender, sequence, weight(holder, sender, sequence)) == sequence;
  }

  /** The first sampled sequence that is not below this one. */
  public static long next(int holder, int sender, long from) {
    long stride = weight(holder, sender, from);
    long chosen = chosen(sender, from, stride);
    return chosen >= from ? chosen : next(holder, sender, (from & -stride) + stride);
  }

  /** At a fixed place in its stride, it could be the first of every request. */
  private static long chosen(int sender, long sequence, long stride) {
    long first = sequence & -stride;
    return first + (Dice.roll(sender, first) & (stride - 1));
  }

  private static int log2(int number) {
    return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(number);
  }
}
