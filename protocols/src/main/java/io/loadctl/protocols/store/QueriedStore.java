package io.loadctl.protocols.store;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.StoreKind;
import java.io.IOException;

/** The descriptor of a store that answers queries. */
public interface QueriedStore extends StoreKind {
  /** Makes no request yet, but may block to fetch a CA's certificate. */
  Store open(String entry, SearchSpec spec, ReaderContext context) throws IOException;
}
