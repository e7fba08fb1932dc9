package io.loadctl.traffic.profile;

/** The rate {@code max}: everything is due at the start. */
record UnpacedProfile(long total, long durationNanos) implements Profile {
  @Override
  public long dueBefore(long elapsedNanos) {
    return elapsedNanos > 0 ? total : 0;
  }

  @Override
  public long dueAt(long index) {
    return index < total ? 0 : ENDLESS;
  }

  @Override
  public double peakRate() {
    return Double.POSITIVE_INFINITY;
  }

  @Override
  public boolean isPaced() {
    return false;
  }

  @Override
  public boolean skipsOverflow() {
    return false;
  }
}
