package io.loadctl.cli.probe;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.file.FileSite;
import io.loadctl.agent.delivery.search.Credentials;
import io.loadctl.agent.delivery.search.SearchException;
import io.loadctl.agent.delivery.search.SearchIndex;
import io.loadctl.agent.delivery.sink.Sink;
import io.loadctl.agent.link.FleetClock;
import io.loadctl.agent.tls.PemFile;
import io.loadctl.agent.transport.AllowList;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.Function;

/**
 * Looks for markers in one place.
 *
 * @param poll the pause between two looks
 * @param hunts begins to look for the marker with an id
 */
public record Finder(Duration poll, Function<String, Hunt> hunts, Runnable closer)
    implements AutoCloseable {
  private static final Duration SEARCH_POLL = Duration.ofMillis(100);
  private static final Duration LOCAL_POLL = Duration.ofMillis(1);

  /** The looks for one marker. */
  public interface Hunt extends AutoCloseable {
    boolean isFound(Duration patience) throws SearchException, InterruptedException;

    @Override
    default void close() {}
  }

  public static Finder open(RunSpec spec, FileSource files) throws IOException {
    Place place = BadInputException.at("--verify", () -> Place.parse(spec.getVerify(0)));
    Tallies tallies = new Tallies(new FleetClock()::nowNanos, 0);
    if (place instanceof Place.Search search) {
      return searching(search, spec.getSearch(), files);
    }
    if (place instanceof Place.Listener listener) {
      Sink sink = Sink.open(List.of(listener), tallies, 1);
      return new Finder(LOCAL_POLL, id -> watching(sink, id), sink::close);
    }
    if (place instanceof Place.File file) {
      FileSite site = FileSite.open(file.path(), tallies);
      return new Finder(LOCAL_POLL, id -> watching(site, id), site::close);
    }
    throw new BadInputException(
        "--verify",
        "a probe has no fleet; give an index's URL, file:PATH or an address to listen on");
  }

  private static Finder searching(Place.Search place, SearchSpec spec, FileSource files)
      throws IOException {
    SearchIndex index =
        new SearchIndex(
            place,
            spec.getField(),
            PemFile.of(spec.getCa(), files),
            Credentials.of(System.getenv()),
            AllowList.EVERYTHING);
    return new Finder(
        spec.hasPollS() ? Durations.ofSeconds(spec.getPollS()) : SEARCH_POLL,
        id -> {
          Instant since = Instant.now();
          return patience -> index.count(Stamps.markerWord(Stamps.runKey(id)), since, patience) > 0;
        },
        () -> {});
  }

  private static Hunt watching(Site site, String id) {
    Site.Watch watch = site.watch(Lookout.newBuilder().setRunId(id).build());
    return new Hunt() {
      @Override
      public boolean isFound(Duration patience) {
        return watch.tally().stamps() > 0;
      }

      @Override
      public void close() {
        watch.close();
      }
    };
  }

  @Override
  public void close() {
    closer.run();
  }
}
