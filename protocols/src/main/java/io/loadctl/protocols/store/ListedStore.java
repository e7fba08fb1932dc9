package io.loadctl.protocols.store;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.StoreKind;
import java.io.IOException;

/** The descriptor of a store that keeps whole files, which are listed and then read. */
public interface ListedStore extends StoreKind {
  /** Makes no request yet, but may block to read its settings. */
  StoredObjects open(String entry, SearchSpec spec, ReaderContext context) throws IOException;
}
