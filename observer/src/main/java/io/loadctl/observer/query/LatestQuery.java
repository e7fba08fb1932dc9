package io.loadctl.observer.query;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;

/**
 * Gets the run's newest messages. An answer is checked against those that came before it was sent.
 */
final class LatestQuery implements CheckedQuery {
  private static final int WANTED = 100;

  private final Searches searches;
  private final String word;
  private final Instant since;
  private final AtomicLong mostFound = new AtomicLong();
  private final AtomicLong newestNanos = new AtomicLong();

  LatestQuery(Searches searches, String word, Instant since) {
    this.searches = searches;
    this.word = word;
    this.since = since;
  }

  @Override
  public Optional<String> ask(long number, long dueNanos, Duration patience)
      throws SearchException, InterruptedException {
    long foundBefore = mostFound.get();
    long newestBefore = newestNanos.get();
    List<Store.Hit> hits = searches.newest(word, WANTED, since, patience);
    if (hits.size() > WANTED) {
      return Optional.of("it gave " + hits.size() + " messages for a limit of " + WANTED);
    }
    // Such a store may apply the limit first, and then drop the repeats.
    if (hits.size() < (searches.hidesRepeats() ? Math.min(1, foundBefore) : foundBefore)) {
      return Optional.of("it gave " + hits.size() + " messages, after " + foundBefore + " before");
    }
    long newest = hits.stream().mapToLong(hit -> hit.nanos().orElse(0)).max().orElse(0);
    if (newest < newestBefore) {
      return Optional.of("its newest message was older than one that it had given before");
    }
    mostFound.accumulateAndGet(hits.size(), Math::max);
    newestNanos.accumulateAndGet(newest, Math::max);
    return Optional.empty();
  }
}
