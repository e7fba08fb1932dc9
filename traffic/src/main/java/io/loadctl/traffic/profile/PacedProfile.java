package io.loadctl.traffic.profile;

/** A curve, cut off at a duration or a count, with messages placed along it. */
record PacedProfile(
    Curve curve, Arrivals arrivals, long total, long durationNanos, boolean skipsOverflow)
    implements Profile {
  @Override
  public long dueBefore(long elapsedNanos) {
    if (elapsedNanos <= 0) {
      return 0;
    }
    if (elapsedNanos >= durationNanos) {
      return total;
    }
    return Math.min(total, arrivals.countBelow(curve.amount(elapsedNanos)));
  }

  @Override
  public long dueAt(long index) {
    if (index >= total) {
      return ENDLESS;
    }
    long at = curve.timeOf(arrivals.position(index));
    return at >= Curve.HORIZON - 1 ? ENDLESS : Math.min(at, durationNanos - 1);
  }

  @Override
  public double peakRate() {
    return curve.peak();
  }

  @Override
  public boolean isPaced() {
    return true;
  }
}
