package io.loadctl.observer;

import io.loadctl.proto.v1.ObserveOrder;
import java.util.List;

/** Somewhere that messages come out. No method may block. */
@FunctionalInterface
public interface PlaceReader extends AutoCloseable {
  /** Begins to look for the stamps of the order's run. */
  PlaceObservation observe(ObserveOrder order);

  /** The kinds of place that it opens as a joined sink, besides its listeners. */
  default List<String> placeKinds() {
    return List.of();
  }

  /** Stops listening or reading. */
  @Override
  default void close() {}

  /** An observation that sees nothing, and says why. */
  static PlaceObservation failed(ObserveOrder order, String why) {
    return new Tallies(() -> 0, 0).observe(order.getRunId(), totals -> totals.setFailure(why));
  }

  /** An observation that takes no part, and says why. Other observers may still look there. */
  static PlaceObservation declined(ObserveOrder order, String why) {
    return new Tallies(() -> 0, 0).observe(order.getRunId(), totals -> totals.setDeclined(why));
  }
}
