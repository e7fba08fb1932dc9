package io.loadctl.coordinator.cluster;

import java.util.function.BooleanSupplier;

/**
 * One member's time as the leader.
 *
 * @param number higher than that of every earlier term
 * @param round asks the other members now, and blocks until a majority has acknowledged or not
 */
public record Term(long number, BooleanSupplier round) {
  /** If true, no later term had begun when this was called. */
  public boolean confirm() {
    return round.getAsBoolean();
  }
}
