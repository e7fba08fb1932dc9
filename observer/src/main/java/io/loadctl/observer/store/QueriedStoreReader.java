package io.loadctl.observer.store;

import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.Store;
import java.io.IOException;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/** Observes any store, with a thread for each run. */
public record QueriedStoreReader(Opener opener, LongSupplier fleetNanos) implements PlaceReader {
  /** Opens the store with one run's settings. It may block. */
  @FunctionalInterface
  public interface Opener {
    Store open(SearchSpec spec) throws IOException;
  }

  @Override
  public PlaceObservation observe(ObserveOrder order) {
    return observe(order, text -> {});
  }

  /** Also gives the text of each marker that it finds, on the observation's own thread. */
  public PlaceObservation observe(ObserveOrder order, Consumer<String> markerTexts) {
    return StoreObservation.start(this, order, markerTexts);
  }
}
