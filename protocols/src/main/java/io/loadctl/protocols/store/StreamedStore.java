package io.loadctl.protocols.store;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.StoreKind;
import java.io.IOException;

/** The descriptor of a store whose records are read as they come. */
public interface StreamedStore extends StoreKind {
  /** Connects, and goes to the store's present end. It may block. */
  RecordStream open(String entry, SearchSpec spec, ReaderContext context) throws IOException;
}
