package io.loadctl.protocols.victorialogs;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchableStore;
import io.loadctl.protocols.store.Searches;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StoreUrls;
import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreFacts;
import java.io.IOException;
import java.net.URI;
import java.util.List;
import java.util.Optional;

/** {@code victorialogs+http://}, which is only a store. */
public record VictoriaLogsDescriptor() implements SearchableStore {
  @Override
  public StoreFacts storeFacts() {
    return new StoreFacts(
        List.of("victorialogs+http", "victorialogs+https"),
        "victorialogs+http(s)://HOST",
        PlaceTraits.ofStore(
            "victorialogs",
            "check --search-query, that --search-field names the field with the text, and that the messages' times are within the server's retention"));
  }

  @Override
  public void checkEntry(String entry) {
    server(entry);
  }

  @Override
  public Store open(String entry, SearchSpec spec, ReaderContext context) throws IOException {
    return VictoriaLogsStore.open(server(entry), spec, context);
  }

  @Override
  public Searches openSearches(String entry, ObserveOrder order, ReaderContext context)
      throws IOException {
    return new VictoriaLogsSearches(
        VictoriaLogsStore.open(server(entry), order.getSearch(), context));
  }

  @Override
  public Optional<String> howToSend() {
    return Optional.of("otlp+http://HOST:9428/insert/opentelemetry/v1/logs");
  }

  private static URI server(String entry) {
    return StoreUrls.server(entry, 9428, "/select/logsql");
  }
}
