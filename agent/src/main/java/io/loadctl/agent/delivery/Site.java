package io.loadctl.agent.delivery;

import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SightingTotals;
import java.util.List;

/** Somewhere that messages come out. No method may block. */
@FunctionalInterface
public interface Site extends AutoCloseable {
  /** Begins to look for the stamps of the lookout's run. */
  Watch watch(Lookout lookout);

  /** The kinds of place that it opens as a joined sink, besides its listeners and an index. */
  default List<String> placeKinds() {
    return List.of();
  }

  /** Stops listening or reading. */
  @Override
  default void close() {}

  /** A watch that sees nothing, and says why. */
  static Watch failed(Lookout lookout, String why) {
    return new Tallies(() -> 0, 0).watch(lookout.getRunId(), totals -> totals.setFailure(why));
  }

  /** A watch that takes no part, and says why. Other observers may still look there. */
  static Watch declined(Lookout lookout, String why) {
    return new Tallies(() -> 0, 0).watch(lookout.getRunId(), totals -> totals.setDeclined(why));
  }

  /** One run at one site. Only the observer's thread calls it. */
  interface Watch extends AutoCloseable {
    Tally tally();

    /** Takes the coordinator's newest wishes. */
    default void order(Lookout lookout) {}

    /** Whether, since it was ordered to close, the tally has all that has arrived. */
    default boolean hasLookedLast() {
      return true;
    }

    /** Corrects the tally's totals by what only the site knows. */
    void amend(SightingTotals.Builder totals);

    @Override
    default void close() {}
  }
}
