package io.loadctl.observer.query;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.traffic.dice.Dice;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Looks up one stamp that the store has shown before. */
record NeedleQuery(Searches searches, Needles needles, Instant since, long salt)
    implements CheckedQuery {
  @Override
  public boolean isReady() {
    return !needles.isEmpty();
  }

  @Override
  public Optional<String> ask(long number, long dueNanos, Duration patience)
      throws SearchException, InterruptedException {
    String needle = needles.pick(Dice.roll(salt, number));
    return searches.find(needle, since, patience).stream()
            .anyMatch(hit -> hit.text().contains(needle))
        ? Optional.empty()
        : Optional.of("it did not find " + needle + ", which an earlier search had found");
  }
}
