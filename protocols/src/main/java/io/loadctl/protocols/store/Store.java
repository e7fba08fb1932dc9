package io.loadctl.protocols.store;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.protocols.receiver.Messages;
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
   * @param bytes its text, or a JSON object of those of its fields that may hold a stamp
   * @param fields the values that it has beside a text, each followed by a line feed
   * @param nanos its time since 1970, from a store that has {@link #scanBetween}
   */
  @SuppressWarnings("ArrayRecordComponent") // Told apart by the id.
  record Hit(String id, byte[] bytes, byte[] fields, OptionalLong nanos) {
    public Hit(String id, String text, OptionalLong nanos) {
      this(id, text.getBytes(UTF_8), new byte[0], nanos);
    }

    public Hit(String id, String text) {
      this(id, text, OptionalLong.empty());
    }

    /** All of it that may hold a stamp. */
    public String text() {
      String text = new String(bytes, UTF_8);
      return fields.length == 0 ? text : text + "\n" + new String(fields, UTF_8);
    }

    public void giveTo(Messages out) {
      out.acceptRecord(bytes, 0, bytes.length, fields, fields.length);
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

  /**
   * Whether a hit has a record's text byte for byte, and its other values apart, so that a changed
   * text can be told from one that the pipeline has parsed into fields.
   */
  default boolean keepsTextWhole() {
    return false;
  }

  /** The same as {@link #scan}, but a store may save work by leaving out the known records. */
  default void scanOthers(
      String word, Instant since, Duration patience, Set<String> knownIds, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    scan(word, since, patience, hits);
  }

  /** Before the first search: hits are to have their time, also if that takes more requests. */
  default void wantTimes() {}

  /** As {@link #scan}, of the records with a time in {@code [fromNanos, untilNanos)}. */
  default void scanBetween(
      String word, long fromNanos, long untilNanos, Duration patience, Consumer<Hit> hits)
      throws SearchException, InterruptedException {
    throw new UnsupportedOperationException("its hits have no time");
  }
}
