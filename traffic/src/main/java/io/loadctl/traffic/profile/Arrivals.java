package io.loadctl.traffic.profile;

/** Places messages along a {@link Curve}: one is due when the curve passes its position. */
interface Arrivals {
  double position(long index);

  /** How many positions are below this amount. */
  long countBelow(double amount);

  /** Message {@code i} at {@code i}, so the first leaves at the start. */
  Arrivals EVEN =
      new Arrivals() {
        // A hair above the whole number: in doubles, 0.1 a second for 30 s is more than 3.
        @Override
        public double position(long index) {
          return index + Math.min(0.25, index * 2e-15 + 1e-12);
        }

        @Override
        public long countBelow(double amount) {
          long whole = (long) amount;
          return position(whole) < amount ? whole + 1 : whole;
        }
      };
}
