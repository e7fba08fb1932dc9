package io.loadctl.observer;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.SightingTotals;
import java.util.List;
import java.util.function.Consumer;

/** Somewhere that messages come out. No method may block. */
@FunctionalInterface
public interface PlaceReader extends AutoCloseable {
  /** Begins to look for the stamps of the order's run. */
  Watch watch(ObserveOrder order);

  /** The kinds of place that it opens as a joined sink, besides its listeners. */
  default List<String> placeKinds() {
    return List.of();
  }

  /** Stops listening or reading. */
  @Override
  default void close() {}

  /** A watch that sees nothing, and says why. */
  static Watch failed(ObserveOrder order, String why) {
    return new Tallies(() -> 0, 0).watch(order.getRunId(), totals -> totals.setFailure(why));
  }

  /** A watch that takes no part, and says why. Other observers may still look there. */
  static Watch declined(ObserveOrder order, String why) {
    return new Tallies(() -> 0, 0).watch(order.getRunId(), totals -> totals.setDeclined(why));
  }

  /** One run at one reader. Only the observer's thread calls it. */
  interface Watch extends AutoCloseable {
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
}
