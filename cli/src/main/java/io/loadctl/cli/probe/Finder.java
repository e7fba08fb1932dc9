package io.loadctl.cli.probe;

import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.places.PlaceReaders;
import io.loadctl.observer.store.ObjectRecords;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ListedStore;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.FileSource;
import java.io.IOException;
import java.time.Duration;
import java.util.function.Function;
import java.util.function.LongSupplier;

/**
 * Looks for markers in one place.
 *
 * @param poll the pause between two looks
 * @param searches begins to look for the marker with an id
 */
public record Finder(Duration poll, Function<String, MarkerSearch> searches, Runnable closer)
    implements AutoCloseable {
  private static final Duration SEARCH_POLL = Duration.ofMillis(100);
  private static final Duration LOCAL_POLL = Duration.ofMillis(1);

  /** The looks for one marker. */
  public interface MarkerSearch extends AutoCloseable {
    boolean isFound(Duration patience) throws SearchException, InterruptedException;

    /** How often the place itself is asked, where that is less often than these looks. */
    default Duration placePoll() {
      return Duration.ZERO;
    }

    @Override
    default void close() {}
  }

  public static Finder open(RunSpec spec, FileSource files) throws IOException {
    Place place = BadInputException.at("--verify", () -> Place.parse(spec.getVerify(0)));
    if (place.traits().runsIn() == RunsIn.SINKS) {
      throw new BadInputException(
          "--verify",
          "a probe has no fleet; give the URL of an index, a store or a topic, file:PATH or an"
              + " address to listen on");
    }
    LongSupplier clock = new FleetClock()::nowNanos;
    PlaceReaders readers = new PlaceReaders(ReaderContext.ofClient(files, clock, 1));
    SearchSpec search = spec.getSearch();
    if (place.traits().countsLive()) {
      PlaceReader reader = readers.open(place, new Tallies(clock, 0));
      Duration placePoll =
          place instanceof Place.Stored stored && stored.kind() instanceof ListedStore
              ? ObjectRecords.listingInterval(search)
              : Duration.ZERO;
      return new Finder(
          LOCAL_POLL, id -> new ArrivalSearch(reader, id, search, placePoll), reader::close);
    }
    return new Finder(
        search.hasPollS() ? Durations.ofSeconds(search.getPollS()) : SEARCH_POLL,
        new StoreSearches(each -> readers.openStore(place, each), search, clock)::begin,
        () -> {});
  }

  @Override
  public void close() {
    closer.run();
  }
}
