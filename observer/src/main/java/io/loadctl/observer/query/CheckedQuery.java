package io.loadctl.observer.query;

import io.loadctl.proto.v1.QueryTally;
import io.loadctl.protocols.store.SearchException;
import java.time.Duration;
import java.util.Optional;

/** One query of a run: what it asks, and what makes its answer wrong. Several threads call it. */
interface CheckedQuery {
  /**
   * Sends the query with this number.
   *
   * @param dueNanos since 1970
   * @return what is wrong with the answer, if there is evidence of that
   */
  Optional<String> ask(long number, long dueNanos, Duration patience)
      throws SearchException, InterruptedException;

  /** False while it has nothing to ask for. No query is due in that time. */
  default boolean isReady() {
    return true;
  }

  /** Adds what the coordinator needs to check answers against the ledger. */
  default void addEvidence(QueryTally.Builder tally) {}
}
