package io.loadctl.traffic.profile;

/** A stretch of a plan with one simple shape. Rates are in messages a second. */
sealed interface Stage {
  long nanos();

  /** The integral of the rate from the stage's beginning. */
  double amount(long elapsedNanos);

  double peak();

  record Hold(double rate, long nanos) implements Stage {
    @Override
    public double amount(long elapsedNanos) {
      return rate * elapsedNanos / 1e9;
    }

    @Override
    public double peak() {
      return rate;
    }
  }

  record Ramp(double from, double to, long nanos) implements Stage {
    @Override
    public double amount(long elapsedNanos) {
      return (from + (to - from) * elapsedNanos / nanos / 2) * elapsedNanos / 1e9;
    }

    @Override
    public double peak() {
      return Math.max(from, to);
    }
  }

  /** Begins at its low point. */
  record Sine(double low, double high, long periodNanos, long nanos) implements Stage {
    @Override
    public double amount(long elapsedNanos) {
      // StrictMath, because agents on different processors must agree on every count.
      double wave = StrictMath.sin(2 * Math.PI * (elapsedNanos % periodNanos) / periodNanos);
      return ((low + high) * elapsedNanos - (high - low) * periodNanos * wave / (2 * Math.PI))
          / 2e9;
    }

    @Override
    public double peak() {
      return Math.max(low, high);
    }
  }

  record Bursts(double rate, long onNanos, long offNanos, long nanos) implements Stage {
    @Override
    public double amount(long elapsedNanos) {
      long period = onNanos + offNanos;
      long on = elapsedNanos / period * onNanos + Math.min(elapsedNanos % period, onNanos);
      return rate * on / 1e9;
    }

    @Override
    public double peak() {
      return rate;
    }
  }
}
