package io.loadctl.traffic.pattern;

import io.loadctl.traffic.dice.Dice;

/**
 * The standard normal distribution from one roll of the dice, by Marsaglia and Tsang's ziggurat.
 * Under its curve lie layers of equal area; nearly every draw falls within one and costs a product.
 */
final class Gaussian {
  private static final int LAYERS = 256;
  private static final double TAIL = 3.654152885361009;
  private static final double AREA = 0.00492867323399;

  /** Each layer's half width, from the widest, and the density there. */
  private static final double[] WIDTH = new double[LAYERS + 1];

  private static final double[] HEIGHT = new double[LAYERS + 1];

  static {
    WIDTH[0] = AREA / density(TAIL);
    WIDTH[1] = TAIL;
    for (int i = 1; i < LAYERS - 1; i++) {
      WIDTH[i + 1] = StrictMath.sqrt(-2 * StrictMath.log(AREA / WIDTH[i] + density(WIDTH[i])));
    }
    for (int i = 0; i <= LAYERS; i++) {
      HEIGHT[i] = density(WIDTH[i]);
    }
  }

  private Gaussian() {}

  static double of(long roll) {
    for (long bits = roll; ; bits = Dice.roll(bits, 0)) {
      int layer = (int) bits & (LAYERS - 1);
      double x = (2 * Dice.fraction(bits) - 1) * WIDTH[layer];
      if (Math.abs(x) < WIDTH[layer + 1]) {
        return x;
      }
      if (layer == 0) {
        return Math.copySign(tail(bits), x);
      }
      double rise = Dice.fraction(Dice.roll(bits, 1)) * (HEIGHT[layer + 1] - HEIGHT[layer]);
      if (HEIGHT[layer] + rise < density(x)) {
        return x;
      }
    }
  }

  private static double tail(long salt) {
    for (int turn = 1; ; turn += 2) {
      double x = -StrictMath.log(Dice.fraction(Dice.roll(salt, turn))) / TAIL;
      if (-2 * StrictMath.log(Dice.fraction(Dice.roll(salt, turn + 1L))) > x * x) {
        return TAIL + x;
      }
    }
  }

  private static double density(double x) {
    return StrictMath.exp(-x * x / 2);
  }
}
