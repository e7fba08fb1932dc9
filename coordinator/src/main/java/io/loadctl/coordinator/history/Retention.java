package io.loadctl.coordinator.history;

import io.loadctl.traffic.input.BadInputException;
import java.time.Duration;
import org.jspecify.annotations.Nullable;

/**
 * A run is kept while it is younger than {@code age} and among the newest {@code runs}. What is
 * null stays as the history has it.
 */
public record Retention(@Nullable Duration age, @Nullable Integer runs) {
  public static final Retention AS_STORED = new Retention(null, null);

  public Retention {
    if ((age != null && (age.isZero() || age.isNegative())) || (runs != null && runs < 1)) {
      throw new BadInputException("the history must keep at least one run, for longer than 0s");
    }
  }
}
