package io.loadctl.cli.capacity;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Optional;

/**
 * Chooses the rates to try: double until a step fails, bisect, then confirm with a longer step. If
 * that fails, a buffer hid the limit, and the search goes on downward with longer steps only.
 */
final class RateSearch {
  private final double from;
  private final double to;
  private final double precision;
  private double passed;
  private double failed = Double.POSITIVE_INFINITY;

  private boolean confirming;
  private int refuted;

  record Step(double rate, boolean confirmation) {}

  /**
   * {@code precision} is how far apart, as a fraction, the last pass and the first failure may be.
   */
  RateSearch(double from, double to, double precision) {
    this.from = from;
    this.to = to;
    this.precision = precision;
  }

  /** The step to run now; empty when the search is over. */
  Optional<Step> next() {
    if (failed <= from) {
      return Optional.empty();
    }
    if (passed == 0) {
      double lower = failed / Math.min(2, 1 + precision * Math.pow(2, refuted - 1));
      return Optional.of(
          new Step(
              confirming ? Math.max(from, rounded(lower, RoundingMode.DOWN)) : from, confirming));
    }
    double rate =
        Double.isInfinite(failed)
            ? Math.min(to, rounded(passed * 2, RoundingMode.HALF_UP))
            : rounded(Math.sqrt(passed * failed), RoundingMode.HALF_UP);
    if (failed > passed * (1 + precision) && rate > passed && rate < failed) {
      return Optional.of(new Step(rate, confirming));
    }
    return confirming ? Optional.empty() : Optional.of(new Step(passed, true));
  }

  void record(Step step, boolean ok) {
    if (step.confirmation() && !confirming) {
      confirming = true;
      passed = 0;
    }
    if (ok) {
      passed = step.rate();
    } else {
      failed = step.rate();
      refuted += confirming ? 1 : 0;
    }
  }

  /** The highest rate that has passed and that no longer step has put in doubt; 0 if none. */
  double capacity() {
    return passed;
  }

  boolean isConfirmed() {
    return confirming && passed > 0;
  }

  private static double rounded(double rate, RoundingMode mode) {
    return BigDecimal.valueOf(rate).round(new MathContext(3, mode)).doubleValue();
  }
}
