package io.loadctl.coordinator.history;

import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;

/** A run is kept while it is younger than {@code age} and among the newest {@code runs}. */
public record Retention(Duration age, int runs) {
  public static final Retention DEFAULT = new Retention(Duration.ofDays(90), 1000);

  public Retention {
    if (age.isZero() || age.isNegative() || runs < 1) {
      throw new BadInputException("the history must keep at least one run, for longer than 0s");
    }
  }
}
