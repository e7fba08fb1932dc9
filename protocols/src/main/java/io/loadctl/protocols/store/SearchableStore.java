package io.loadctl.protocols.store;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.traffic.query.SearchableKind;
import java.io.IOException;

/** The descriptor of a store that can be searched beside the load. */
public interface SearchableStore extends QueriedStore, SearchableKind {
  /** Has connections of its own. It may block, and is called before the load starts. */
  Searches openSearches(String entry, ObserveOrder order, ReaderContext context)
      throws IOException, InterruptedException;
}
