package io.loadctl.observer.query;

import static java.util.concurrent.TimeUnit.NANOSECONDS;

import io.loadctl.proto.v1.CountAnswer;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.function.LongSupplier;

/**
 * Counts the run's messages by time. Only the coordinator knows what was sent, so the highest
 * answers are kept for it. A count that falls proves nothing, since retention deletes messages.
 */
final class CountQuery implements CheckedQuery {
  private static final int MOST_KEPT = 10_000;

  /** A chart has about this many bars, however long its time. */
  private static final int INTERVALS = 100;

  private static final long SHORTEST_INTERVAL_S = 10;

  private final Searches searches;
  private final String word;
  private final Instant since;
  private final LongSupplier elapsedNanos;
  private final Queue<CountAnswer> highest =
      new PriorityQueue<>(Comparator.comparingLong(CountAnswer::getCount));

  CountQuery(Searches searches, String word, Instant since, LongSupplier elapsedNanos) {
    this.searches = searches;
    this.word = word;
    this.since = since;
    this.elapsedNanos = elapsedNanos;
  }

  @Override
  public Optional<String> ask(long number, long dueNanos, Duration patience)
      throws SearchException, InterruptedException {
    boolean foundBefore = hasFound();
    long seconds = NANOSECONDS.toSeconds(elapsedNanos.getAsLong()) / INTERVALS;
    Duration interval = Duration.ofSeconds(Math.max(SHORTEST_INTERVAL_S, seconds));
    long count = searches.countByTime(word, interval, since, patience);
    if (count > 0) {
      keep(count);
    }
    return count == 0 && foundBefore
        ? Optional.of("it counted no messages, after it had counted some before")
        : Optional.empty();
  }

  private synchronized boolean hasFound() {
    return !highest.isEmpty();
  }

  private synchronized void keep(long count) {
    double seconds = (double) elapsedNanos.getAsLong() / 1e9;
    highest.add(CountAnswer.newBuilder().setT(seconds).setCount(count).build());
    if (highest.size() > MOST_KEPT) {
      highest.remove();
    }
  }

  @Override
  public synchronized void addEvidence(QueryTally.Builder tally) {
    tally.addAllHighestCounts(highest).setHidesRepeats(searches.hidesRepeats());
  }
}
