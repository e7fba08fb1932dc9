package io.loadctl.agent.delivery.search;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.util.function.LongSupplier;

/** Searches whichever index a lookout names, as far as the process's owner allows. */
public record SearchSite(
    Credentials credentials, AllowList allowed, FileSource files, LongSupplier fleetNanos)
    implements Site {
  @Override
  public Watch watch(Lookout lookout) {
    return SearchWatch.start(this, lookout);
  }

  /** May block, to fetch the authority's certificate. */
  SearchIndex open(Lookout lookout) throws IOException {
    if (!credentials.isEmpty()
        && allowed.allowsAnyAddress()
        && !allowed.equals(AllowList.EVERYTHING)) {
      throw new IOException(
          "it shows its search credentials only to servers that --allow-target lists");
    }
    SearchSpec spec = lookout.getSearch();
    Place.Search place = (Place.Search) Place.parse(lookout.getPlace());
    return new SearchIndex(
        place, spec.getField(), PemFile.of(spec.getCa(), files), credentials, allowed);
  }
}
