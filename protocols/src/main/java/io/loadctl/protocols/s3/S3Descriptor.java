package io.loadctl.protocols.s3;

import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ListedStore;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.StoredObjects;
import io.loadctl.traffic.delivery.PlaceTraits;
import io.loadctl.traffic.delivery.StoreFacts;
import java.io.IOException;
import java.util.List;
import java.util.Optional;

/** {@code s3://}, which is only a store. */
public record S3Descriptor() implements ListedStore {
  @Override
  public StoreFacts storeFacts() {
    return new StoreFacts(
        List.of("s3"),
        "s3://BUCKET/PREFIX",
        PlaceTraits.ofUploads(
            "s3",
            "check the prefix; if the shipper uploads only every few minutes, give a --drain that is longer than that"));
  }

  @Override
  public void checkEntry(String entry) {
    BucketAddress.parse(entry);
  }

  @Override
  public StoredObjects open(String entry, SearchSpec spec, ReaderContext context)
      throws IOException {
    return S3Objects.open(BucketAddress.parse(entry), spec, context);
  }

  @Override
  public Optional<String> howToSend() {
    return Optional.of("tcp://HOST:PORT, the input of a shipper that uploads there");
  }
}
