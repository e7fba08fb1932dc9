package io.loadctl.traffic.pattern;

import java.util.Arrays;

/** Draws from a weighted set in constant time, by Walker's alias method. Immutable. */
final class AliasTable {
  private static final double CERTAIN = 0x1p31;

  /** For each column, its threshold above and its alias below: one cache line for a draw. */
  private final long[] columns;

  AliasTable(double[] weights) {
    int count = weights.length;
    double scale = count / Arrays.stream(weights).sum();
    double[] mass = Arrays.stream(weights).map(weight -> weight * scale).toArray();
    columns = new long[count];
    // Light columns stack up from the front, and heavy ones from the back.
    int[] stack = new int[count];
    int light = 0;
    int heavy = count;
    for (int i = 0; i < count; i++) {
      columns[i] = i;
      stack[mass[i] < 1 ? light++ : --heavy] = i;
    }
    while (light > 0 && heavy < count) {
      int poor = stack[--light];
      int rich = stack[heavy];
      columns[poor] = (long) (mass[poor] * CERTAIN) << 32 | rich;
      mass[rich] -= 1 - mass[poor];
      if (mass[rich] < 1) {
        heavy++;
        stack[light++] = rich;
      }
    }
  }

  /** Zipf's law: the weight of the entry of rank {@code k}, from 1, is {@code k^-exponent}. */
  static AliasTable zipf(int count, double exponent) {
    return TableMemory.build(
        (long) count * Long.BYTES,
        () -> {
          double[] weights = new double[count];
          Arrays.setAll(weights, i -> StrictMath.pow(i + 1, -exponent));
          return new AliasTable(weights);
        });
  }

  /** Replaces the rolls in {@code [from, until)} by what they draw. */
  void drawAll(long[] rolls, int from, int until) {
    for (int i = from; i < until; i++) {
      rolls[i] = draw(rolls[i]);
    }
  }

  int draw(long bits) {
    int index = (int) (((bits >>> 32) * columns.length) >>> 32);
    long column = columns[index];
    int keep = (int) (((bits & Integer.MAX_VALUE) - (column >>> 32)) >> 63);
    return (index & keep) | ((int) column & ~keep);
  }
}
