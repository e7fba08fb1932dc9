package io.loadctl.agent.delivery.search;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.FileSource;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * Searches whichever index a lookout names, as far as the process's owner allows.
 *
 * @deprecated {@code Sites} opens every kind of place
 */
@Deprecated
public record SearchSite(
    Credentials credentials, AllowList allowed, FileSource files, LongSupplier fleetNanos)
    implements Site {
  @Override
  public Watch watch(Lookout lookout) {
    SiteContext context = new SiteContext(Map.of(), allowed, files, fleetNanos, 1);
    StoreSite.Opener opener =
        spec -> {
          Place.Search place = (Place.Search) Place.parse(lookout.getPlace());
          return new SearchIndex(
              place, spec.getField(), StoreAccess.of(spec, credentials, context));
        };
    return new StoreSite(opener, fleetNanos).watch(lookout);
  }
}
