package io.loadctl.traffic.delivery;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.syslog.Priority;
import io.loadctl.traffic.syslog.Selector;
import java.util.BitSet;
import java.util.List;
import java.util.Locale;
import org.jspecify.annotations.Nullable;

/**
 * The messages that a place must get, and no others: the SELECTOR of {@code --expect}. It selects
 * by stream or by priority. Immutable.
 */
public final class Expectation {
  public static final Expectation ALL = new Expectation("", null, null);

  private static final String STREAMS = "stream:";

  private final String selector;
  private final @Nullable BitSet streams;
  private final @Nullable BitSet priorities;

  private Expectation(String selector, @Nullable BitSet streams, @Nullable BitSet priorities) {
    this.selector = selector;
    this.streams = streams;
    this.priorities = priorities;
  }

  /** Reads a selector for a run whose streams have these names. The empty one selects all. */
  public static Expectation parse(String text, List<String> streamNames) {
    String selector = text.strip();
    if (selector.isEmpty()) {
      return ALL;
    }
    return selector.toLowerCase(Locale.ROOT).startsWith(STREAMS)
        ? new Expectation(selector, streams(selector, streamNames), null)
        : new Expectation(selector, null, priorities(selector));
  }

  private static BitSet streams(String selector, List<String> names) {
    BitSet selected = new BitSet();
    for (String name : selector.substring(STREAMS.length()).split(",", -1)) {
      if (names.equals(List.of(""))) {
        throw new BadInputException("this run has no named streams; name them in a scenario");
      }
      if (!names.contains(name.strip())) {
        throw new BadInputException(Suggestions.unknown("stream", name.strip(), names));
      }
      selected.set(names.indexOf(name.strip()));
    }
    return selected;
  }

  /** Null for {@code *.*}, which also selects a message that has no priority. */
  private static @Nullable BitSet priorities(String selector) {
    int[] levels = Selector.parse(selector).rsyslogMasks();
    BitSet selected = new BitSet();
    for (int value = 0; value < Priority.COUNT; value++) {
      Priority priority = Priority.of(value);
      selected.set(value, (levels[priority.facility().code()] & priority.level().bit()) != 0);
    }
    return selected.cardinality() == Priority.COUNT ? null : selected;
  }

  /** As the user wrote it; empty for {@link #ALL}. */
  public String selector() {
    return selector;
  }

  public boolean isAll() {
    return streams == null && priorities == null;
  }

  /** Whether it may select some messages of a stream and not others. */
  public boolean isByPriority() {
    return priorities != null;
  }

  /** Takes a stream's index in the spec. */
  public boolean hasStream(int stream) {
    return streams == null || streams.get(stream);
  }

  /** Takes a PRI value, or -1 for a message that has none. */
  public boolean hasPriority(int priority) {
    return priorities == null || (priority >= 0 && priorities.get(priority));
  }

  public boolean has(int stream, int priority) {
    return hasStream(stream) && hasPriority(priority);
  }

  /** Whether no message could be selected, as by {@code *.none}. */
  public boolean isNothing() {
    return priorities != null && priorities.isEmpty();
  }
}
