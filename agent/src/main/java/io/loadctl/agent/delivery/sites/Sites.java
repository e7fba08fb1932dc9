package io.loadctl.agent.delivery.sites;

import io.loadctl.agent.delivery.ForwardingWatch;
import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.file.FileSite;
import io.loadctl.agent.delivery.search.Credentials;
import io.loadctl.agent.delivery.search.SearchIndex;
import io.loadctl.agent.delivery.search.Store;
import io.loadctl.agent.delivery.search.StoreSite;
import io.loadctl.agent.delivery.sink.Sink;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import java.io.IOException;
import java.util.List;

/** The factory of sites. A new kind of place is a line in {@link #open} or {@link #openStore}. */
public final class Sites {
  private final SiteContext context;

  public Sites(SiteContext context) {
    this.context = context;
  }

  /**
   * Begins to listen or to follow. A site that asks a server connects when it is watched, on a
   * thread of its own.
   */
  public Site open(Place place, Tallies tallies) throws IOException {
    if (place instanceof Place.Listener listener) {
      // It serves one run of its own user, and ends with that run.
      Sink sink = Sink.open(List.of(listener), tallies, context.threads());
      sink.allowFaults(context.fleetNanos(), () -> true);
      return sink;
    }
    if (place instanceof Place.File file) {
      return FileSite.open(file.path(), tallies);
    }
    if (!place.traits().countsLive()) {
      Credentials.of(context.environment()); // A mistake in them is bad input, before any run.
      return new StoreSite(spec -> openStore(place, spec), context.fleetNanos());
    }
    throw cannotOpen(place);
  }

  /** Makes no request yet, but may block to fetch a CA's certificate. */
  public Store openStore(Place place, SearchSpec spec) throws IOException {
    if (place instanceof Place.Search index) {
      return SearchIndex.open(index, spec, context);
    }
    throw cannotOpen(place);
  }

  private static IOException cannotOpen(Place place) {
    return new IOException("this process cannot observe the kind " + place.traits().kind());
  }

  /**
   * The site of a joined sink: its listeners for the runs that verify with the fleet, and any other
   * place opened for the one run that names it.
   */
  public Site ofJoinedSink(Site listeners) {
    Credentials.of(context.environment());
    return lookout -> {
      try {
        Place place = Place.parse(lookout.getPlace());
        return switch (place.traits().runsIn()) {
          case SINKS -> listeners.watch(lookout);
          case CLIENT_OR_SINKS -> watchForOneRun(place, lookout);
          case CLIENT -> Site.failed(lookout, "only a client can observe " + lookout.getPlace());
        };
      } catch (IOException | BadInputException e) {
        return Site.failed(lookout, String.valueOf(e.getMessage()));
      }
    };
  }

  private Site.Watch watchForOneRun(Place place, Lookout lookout) throws IOException {
    Site site = open(place, Tallies.ofRun(lookout.getRunId(), context.fleetNanos()));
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
