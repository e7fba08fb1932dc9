package io.loadctl.agent.delivery.search;

import io.loadctl.agent.delivery.Site;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SearchSpec;
import java.io.IOException;
import java.util.function.LongSupplier;

/** Observes any store, with a thread for each run. */
public record StoreSite(Opener opener, LongSupplier fleetNanos) implements Site {
  /** Opens the store with one run's settings. It may block. */
  @FunctionalInterface
  public interface Opener {
    Store open(SearchSpec spec) throws IOException;
  }

  @Override
  public Watch watch(Lookout lookout) {
    return StoreWatch.start(this, lookout);
  }
}
