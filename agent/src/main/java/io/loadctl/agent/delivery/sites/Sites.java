package io.loadctl.agent.delivery.sites;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.file.FileSite;
import io.loadctl.agent.delivery.file.ReadablePaths;
import io.loadctl.agent.delivery.kafka.TopicSite;
import io.loadctl.agent.delivery.search.Credentials;
import io.loadctl.agent.delivery.search.LokiStore;
import io.loadctl.agent.delivery.search.SearchIndex;
import io.loadctl.agent.delivery.search.Store;
import io.loadctl.agent.delivery.search.StoreSite;
import io.loadctl.agent.delivery.search.VictoriaLogsStore;
import io.loadctl.agent.delivery.sink.Sink;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.Place;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;

/** The factory of sites. A new kind of place is a line in {@link #open} or {@link #openStore}. */
public final class Sites {
  private final SiteContext context;
  private final ReadablePaths readable;

  /** For a client or a probe, which may read whatever its user may. */
  public Sites(SiteContext context) {
    this(context, ReadablePaths.ALL);
  }

  public Sites(SiteContext context, ReadablePaths readable) {
    this.context = context;
    this.readable = readable;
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
      return FileSite.open(file.path(), tallies, readable);
    }
    if (place instanceof Place.Topic topic) {
      return TopicSite.open(topic, tallies, context);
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
    if (place instanceof Place.Loki loki) {
      return LokiStore.open(loki, spec, context);
    }
    if (place instanceof Place.VictoriaLogs logs) {
      return VictoriaLogsStore.open(logs, spec, context);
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
    // A sink follows no file unless its owner has listed some.
    return new JoinedSinkSite(
        listeners,
        readable.equals(ReadablePaths.ALL)
            ? new Sites(context, ReadablePaths.below(List.of()))
            : this,
        context.fleetNanos());
  }

  /** What a joined sink announces that it can open. */
  List<String> kindsOfSink() {
    List<String> kinds =
        new ArrayList<>(List.of(Place.Loki.KIND, Place.VictoriaLogs.KIND, Place.Topic.KIND));
    if (!readable.isEmpty()) {
      kinds.add(Place.File.KIND);
    }
    return kinds;
  }
}
