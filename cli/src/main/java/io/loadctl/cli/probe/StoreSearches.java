package io.loadctl.cli.probe;

import io.loadctl.observer.store.QueriedStoreReader;
import io.loadctl.observer.store.StoredMarkers;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.LongSupplier;

/** Searches a store for markers. Searches that overlap each have a {@link Store} of their own. */
final class StoreSearches {
  private final QueriedStoreReader.Opener opener;
  private final SearchSpec spec;
  private final LongSupplier clock;
  private final Deque<Store> idle = new ConcurrentLinkedDeque<>();

  /** Opens the first one now, so that bad settings are refused before anything is sent. */
  StoreSearches(QueriedStoreReader.Opener opener, SearchSpec spec, LongSupplier clock)
      throws IOException {
    this.opener = opener;
    this.spec = spec;
    this.clock = clock;
    idle.add(opener.open(spec));
  }

  Finder.MarkerSearch begin(String id) {
    Store store;
    try {
      Store used = idle.poll();
      store = used == null ? opener.open(spec) : used;
    } catch (IOException e) {
      return patience -> {
        throw new SearchException(String.valueOf(e.getMessage()), true);
      };
    }
    StoredMarkers markers = new StoredMarkers(store, id, clock);
    Instant since = Instant.now();
    return new Finder.MarkerSearch() {
      @Override
      public boolean isFound(Duration patience) throws SearchException, InterruptedException {
        boolean found = !markers.findNew(since, patience).isEmpty();
        if (!found && markers.sawHitWithoutText()) {
          throw new SearchException(StoredMarkers.NO_TEXT, false);
        }
        return found;
      }

      @Override
      public void close() {
        idle.push(store);
      }
    };
  }
}
