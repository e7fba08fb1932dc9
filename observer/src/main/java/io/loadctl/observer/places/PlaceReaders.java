package io.loadctl.observer.places;

import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.SingleLook;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.export.ReadBytes;
import io.loadctl.observer.file.FilePlaceReader;
import io.loadctl.observer.file.ReadablePaths;
import io.loadctl.observer.file.WholeFilesReader;
import io.loadctl.observer.query.SearchLoad;
import io.loadctl.observer.sink.Sink;
import io.loadctl.observer.store.ObjectRecords;
import io.loadctl.observer.store.QueriedStoreReader;
import io.loadctl.observer.store.StreamedStoreReader;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.ListedStore;
import io.loadctl.protocols.store.QueriedStore;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.RecordStream;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.store.SearchableStore;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.store.StreamedStore;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.StoreKind;
import io.loadctl.traffic.targets.Descriptors;
import java.io.IOException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** The factory of readers. */
public final class PlaceReaders {
  private final ReaderContext context;
  private final ReadablePaths readable;

  /** For a client or a probe, which may read whatever its user may. */
  public PlaceReaders(ReaderContext context) {
    this(context, ReadablePaths.ALL);
  }

  public PlaceReaders(ReaderContext context, ReadablePaths readable) {
    this.context = context;
    this.readable = readable;
  }

  /**
   * Begins to listen or to follow. A reader that asks a server connects at its first order, on a
   * thread of its own.
   */
  public PlaceReader open(Place place, Tallies tallies) throws IOException {
    if (place instanceof Place.Listener listener) {
      // It serves one run of its own user, and ends with that run.
      Sink sink = Sink.open(List.of(listener), tallies, context.threads());
      sink.allowFaults(context.fleetNanos(), () -> true);
      return sink;
    }
    if (place instanceof Place.File file) {
      return FilePlaceReader.open(file.path(), tallies, readable);
    }
    if (!(place instanceof Place.Stored stored)) {
      throw new IOException("only a joined sink can observe " + Place.FLEET);
    }
    if (stored.kind() instanceof StreamedStore streamed) {
      return new StreamedStoreReader(
          stored.entry(), spec -> streamed.open(stored.entry(), spec, context), tallies);
    }
    if (stored.kind() instanceof ListedStore listed) {
      return new StreamedStoreReader(
          stored.entry(),
          spec ->
              new ObjectRecords(
                      listed.open(stored.entry(), spec, context),
                      spec,
                      tallies::intake,
                      new ReadBytes(),
                      tallies::nowNanos)
                  .withoutPresent(),
          tallies);
    }
    SearchCredentials.of(context.environment()); // A mistake in them is bad input, before any run.
    QueriedStoreReader reader =
        new QueriedStoreReader(spec -> openStore(place, spec), context.fleetNanos());
    return order ->
        order.hasQueries() && stored.kind() instanceof SearchableStore kind
            ? SearchLoad.observe(
                order,
                markerTexts -> reader.observe(order, markerTexts),
                () -> kind.openSearches(stored.entry(), order, context),
                context)
            : reader.observe(order);
  }

  /**
   * The reader of all that a file or store holds, for a {@link SingleLook} at a run that has ended.
   *
   * @param start of that run
   */
  public PlaceReader openAtStart(Place place, Instant start, Tallies tallies, ReadBytes bytes)
      throws IOException {
    if (place instanceof Place.File file) {
      return new WholeFilesReader(file.path(), start, tallies, bytes);
    }
    Place.Stored stored = (Place.Stored) place;
    if (stored.kind() instanceof StreamedStore streamed) {
      return new StreamedStoreReader(
          stored.entry(),
          spec -> rewound(streamed.open(stored.entry(), spec, context), start),
          tallies);
    }
    if (stored.kind() instanceof ListedStore listed) {
      return new StreamedStoreReader(
          stored.entry(),
          spec ->
              rewound(
                  new ObjectRecords(
                      listed.open(stored.entry(), spec, context),
                      spec,
                      tallies::untimedIntake,
                      bytes,
                      tallies::nowNanos),
                  start),
          tallies);
    }
    SearchCredentials.of(context.environment());
    return new QueriedStoreReader(spec -> openStore(place, spec), tallies::nowNanos);
  }

  private static RecordStream rewound(RecordStream records, Instant since) throws IOException {
    try {
      records.rewind(since);
      return records;
    } catch (IOException e) {
      records.close();
      throw e;
    }
  }

  /** For a caller that asks a store itself. It makes no request yet. */
  public Store openStore(Place place, SearchSpec spec) throws IOException {
    Place.Stored stored = (Place.Stored) place;
    return ((QueriedStore) stored.kind()).open(stored.entry(), spec, context);
  }

  /**
   * The reader of a joined sink: its listeners for the runs that verify with the fleet, and any
   * other place opened for the one run that names it.
   */
  public PlaceReader ofJoinedSink(PlaceReader listeners) {
    SearchCredentials.of(context.environment());
    // A sink follows no file unless its owner has listed some.
    return new JoinedSinkReader(
        listeners,
        readable.equals(ReadablePaths.ALL)
            ? new PlaceReaders(context, ReadablePaths.below(List.of()))
            : this,
        context.fleetNanos());
  }

  /** What a joined sink announces that it can open. */
  List<String> kindsOfSink() {
    List<String> kinds =
        new ArrayList<>(
            Descriptors.of(StoreKind.class)
                .map(kind -> kind.storeFacts().traits().kind())
                .toList());
    if (!readable.isEmpty()) {
      kinds.add(Place.File.KIND);
    }
    return kinds;
  }
}
