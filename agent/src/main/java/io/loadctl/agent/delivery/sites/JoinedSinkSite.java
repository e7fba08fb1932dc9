package io.loadctl.agent.delivery.sites;

import io.loadctl.agent.delivery.ForwardingWatch;
import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.file.ReadablePaths;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.List;
import java.util.function.LongSupplier;

/** Gives each lookout of a joined sink to its listeners, or to a site opened for that one run. */
record JoinedSinkSite(Site listeners, Sites sites, LongSupplier fleetNanos) implements Site {
  @Override
  public List<String> placeKinds() {
    return sites.kindsOfSink();
  }

  @Override
  public Watch watch(Lookout lookout) {
    try {
      Place place = Place.parse(lookout.getPlace());
      return switch (place.traits().runsIn()) {
        case SINKS -> listeners.watch(lookout);
        case CLIENT_OR_SINKS -> watchForOneRun(place, lookout);
        case CLIENT -> Site.failed(lookout, "only a client can observe " + lookout.getPlace());
      };
    } catch (ReadablePaths.NotListedException e) {
      return Site.declined(lookout, String.valueOf(e.getMessage()));
    } catch (IOException | BadInputException e) {
      return Site.failed(lookout, String.valueOf(e.getMessage()));
    }
  }

  private Watch watchForOneRun(Place place, Lookout lookout) throws IOException {
    Site site = sites.open(place, Tallies.ofRun(lookout.getRunId(), fleetNanos));
    return new ForwardingWatch(site.watch(lookout)) {
      @Override
      public void close() {
        try (site) {
          super.close();
        }
      }
    };
  }
}
