package io.loadctl.observer;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.SightingTotals;
import java.util.function.Consumer;

/** One run at one reader. Only the observer's thread calls it. */
public interface PlaceObservation extends AutoCloseable {
  Tally tally();

  /** Takes the coordinator's newest wishes. */
  default void order(ObserveOrder order) {}

  /** Whether, since it was ordered to close, the tally has all that has arrived. */
  default boolean hasLookedLast() {
    return true;
  }

  /** Gives what is new of the search load, or everything. */
  default void reportQueries(boolean everything, Consumer<QueryTally> listener) {}

  /** Corrects the tally's totals by what only the reader knows. */
  void amend(SightingTotals.Builder totals);

  @Override
  default void close() {}
}
