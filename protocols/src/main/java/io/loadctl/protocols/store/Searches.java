package io.loadctl.protocols.store;

import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * The queries of a search load in one store's own language. Each only reads, and throws unless the
 * answer is whole. Several threads may call it at once.
 *
 * <p>{@code since} and {@code patience} are as in {@link Store}.
 */
public interface Searches {
  /** How many records {@link #find} gives at most. */
  int FEW = 10;

  /** A few records that hold this text, which is one stamp. */
  List<Store.Hit> find(String text, Instant since, Duration patience)
      throws SearchException, InterruptedException;

  /** The newest records that hold the word, each with its time. */
  List<Store.Hit> newest(String word, int most, Instant since, Duration patience)
      throws SearchException, InterruptedException;

  /** Has the store count the records that hold the word in each interval, and adds those up. */
  long countByTime(String word, Duration interval, Instant since, Duration patience)
      throws SearchException, InterruptedException;

  /** Sends a user's query, and reads its answer to the end. */
  void ask(String query, Instant since, Duration patience)
      throws SearchException, InterruptedException;

  /** As {@link Store#hidesRepeats}. */
  default boolean hidesRepeats() {
    return false;
  }
}
