package io.loadctl.traffic.profile;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;

/** The integral of the rate over stages that follow each other and then begin again. */
final class Curve {
  /** Stands for "never" inside the arithmetic: 73 years, so that sums of two cannot overflow. */
  static final long HORIZON = 1L << 61;

  private final Stage[] stages;
  private final long[] starts;
  private final double[] amounts;

  Curve(List<Stage> all) {
    stages = all.stream().filter(stage -> stage.nanos() > 0).toArray(Stage[]::new);
    starts = new long[stages.length + 1];
    amounts = new double[stages.length + 1];
    // Summed exactly, or a file of 100,000 rows would be off by its rounding errors.
    BigDecimal sum = BigDecimal.ZERO;
    for (int i = 0; i < stages.length; i++) {
      sum = sum.add(new BigDecimal(stages[i].amount(stages[i].nanos())));
      starts[i + 1] = starts[i] + stages[i].nanos();
      amounts[i + 1] = sum.doubleValue();
    }
  }

  double peak() {
    return Arrays.stream(stages).mapToDouble(Stage::peak).max().orElse(0);
  }

  double amount(long nanos) {
    long cycle = starts[stages.length];
    long rounds = nanos < cycle ? 0 : nanos / cycle;
    long within = nanos - rounds * cycle;
    int found = Arrays.binarySearch(starts, within);
    int at = found < 0 ? -found - 2 : found;
    return rounds * amounts[stages.length] + amounts[at] + stages[at].amount(within - starts[at]);
  }

  /** The last instant at which the curve is not above this amount. */
  long timeOf(double amount) {
    long low = guess(amount);
    long high = low + 1;
    for (long step = 1; low > 0 && amount(low) > amount; step *= 4) {
      high = low;
      low = Math.max(0, low - step);
    }
    for (long step = 1; high < HORIZON && amount(high) <= amount; step *= 4) {
      low = high;
      high = Math.min(HORIZON, high + step);
    }
    while (high - low > 1) {
      long middle = (low + high) >>> 1;
      if (amount(middle) <= amount) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** Right to a nanosecond where the rate is constant, so the search ends at once there. */
  private long guess(double amount) {
    double perCycle = amounts[stages.length];
    double rounds = Math.floor(amount / perCycle);
    double within = amount - rounds * perCycle;
    int found = Arrays.binarySearch(amounts, within);
    int at = Math.max(0, Math.min(stages.length - 1, found < 0 ? -found - 2 : found));
    double part = (within - amounts[at]) / (amounts[at + 1] - amounts[at]);
    double nanos = rounds * starts[stages.length] + starts[at] + part * stages[at].nanos();
    return Math.max(0, Math.min(HORIZON - 1, (long) nanos));
  }
}
