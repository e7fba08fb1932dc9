package io.loadctl.traffic.profile;

/** The passes of a timetable, one after another, cut off at a duration or a count. */
record TimedProfile(
    Timetable timetable, long total, long durationNanos, double peakRate, boolean skipsOverflow)
    implements Profile {
  static TimedProfile of(Timetable timetable, long count, long limitNanos, boolean skipsOverflow) {
    double peak = timetable.peakRate();
    TimedProfile endless = new TimedProfile(timetable, ENDLESS, ENDLESS, peak, skipsOverflow);
    long total = Math.min(count, endless.dueBefore(limitNanos));
    long last = total < count || count == ENDLESS ? ENDLESS : endless.dueAt(count - 1);
    long duration = last == ENDLESS ? limitNanos : last + 1;
    return new TimedProfile(timetable, total, duration, peak, skipsOverflow);
  }

  @Override
  public long dueBefore(long elapsedNanos) {
    if (elapsedNanos <= 0) {
      return 0;
    }
    if (elapsedNanos >= durationNanos) {
      return total;
    }
    long pass = timetable.passNanos();
    long earlier = elapsedNanos / pass * timetable.count();
    return Math.min(total, earlier + timetable.dueBefore(elapsedNanos % pass));
  }

  @Override
  public long dueAt(long index) {
    long passes = index / timetable.count();
    if (index >= total || passes > Curve.HORIZON / timetable.passNanos()) {
      return ENDLESS;
    }
    return passes * timetable.passNanos() + timetable.dueAt((int) (index % timetable.count()));
  }

  @Override
  public boolean isPaced() {
    return true;
  }
}
