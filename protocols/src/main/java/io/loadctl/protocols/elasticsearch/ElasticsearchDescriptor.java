package io.loadctl.protocols.elasticsearch;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchableStore;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreAccess;
import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreFacts;
import java.io.IOException;
import java.util.List;

/** Indices as a store. Load goes to their {@code _bulk} path, as to any HTTP target. */
public record ElasticsearchDescriptor() implements SearchableStore {
  @Override
  public StoreFacts storeFacts() {
    return new StoreFacts(
        List.of("http", "https"),
        "http(s)://HOST:PORT/INDEX",
        PlaceTraits.ofStore(
            "index",
            "check the index's name, and that --search-field names the field with the text"));
  }

  @Override
  public void checkEntry(String entry) {
    IndexAddress.parse(entry);
  }

  @Override
  public void checkQuery(String text) {
    IndexSearches.body(text);
  }

  @Override
  public boolean takesTimeField() {
    return true;
  }

  @Override
  public Searches openSearches(String entry, ObserveOrder order, ReaderContext context)
      throws IOException {
    return new IndexSearches(
        index(entry, order.getSearch(), context), order.getQueries().getTimeField());
  }

  @Override
  public Store open(String entry, SearchSpec spec, ReaderContext context) throws IOException {
    return index(entry, spec, context);
  }

  private static SearchIndex index(String entry, SearchSpec spec, ReaderContext context)
      throws IOException {
    return new SearchIndex(
        IndexAddress.parse(entry), spec.getField(), StoreAccess.of(spec, context));
  }
}
