package io.loadctl.observer.query;

import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Searches;
import io.loadctl.traffic.query.QueryTexts;
import java.time.Duration;
import java.time.Instant;
import java.util.Optional;

/** Sends the texts of a user's pattern. Nothing is known of what their answers should be. */
record OwnQuery(Searches searches, QueryTexts texts, Instant since) implements CheckedQuery {
  @Override
  public Optional<String> ask(long number, long dueNanos, Duration patience)
      throws SearchException, InterruptedException {
    String text;
    synchronized (texts) {
      text = texts.text(number, dueNanos);
    }
    searches.ask(text, since, patience);
    return Optional.empty();
  }
}
