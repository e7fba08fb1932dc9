package io.loadctl.protocols.store;

import java.time.Duration;
import java.time.Instant;
import java.util.OptionalLong;
import java.util.Set;
import java.util.function.Consumer;

/**
 * A server that keeps records and finds those that hold a word. It may also find some that do not,
 * as an index does that splits words at their digits, so only a hit's own text proves anything. One
 * thread at a time may call it.
 *
 * <p>{@code since} is when the first of the wanted records was logged, for a store that searches by
 * time. {@code patience} is how long one request may take.
 */
public interface Store {
  /**
   * One record.
   *
   * @param id tells it from the store's other records
   * @param text its fields that may hold a stamp
   * @param nanos its time since 1970, from a store that has {@link #scanBetween}
   */
  record Hit(String id, String text, OptionalLong nanos) {
    public Hit(String id, String text) {
      this(id, text, OptionalLong.empty());
    }
  }

  /** How many records it finds: an exact number, however large. */
  long count(String word, Instant since, Duration patience)
      throws SearchException, InterruptedException;

  /** Gives each record that it finds once, or throws. */
  void scan(String word, Instant since, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException;

  /** Whether {@link #count} includes exact repeats of which {@link #scan} gives only one. */
  default boolean hidesRepeats() {
    return false;
  }

  /** The same as {@link #scan}, but a store may save work by leaving out the known records. */
  default void scanOthers(
      String word, Instant since, Duration patience, Set<String> knownIds, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    scan(word, since, patience, hits);
  }

  /** As {@link #scan}, of the records with a time in {@code [fromNanos, untilNanos)}. */
  default void scanBetween(
      String word, long fromNanos, long untilNanos, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    throw new UnsupportedOperationException("its hits have no time");
  }
}
