package io.loadctl.cli.observe;

import io.loadctl.cli.exit.Failure;
import io.loadctl.observer.Observer;
import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.Tally;
import io.loadctl.observer.places.PlaceReaders;
import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.sink.Sink;
import io.loadctl.observer.sink.SinkWarmUp;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.PlaceTraits.RunsIn;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.profile.Profiles;
import java.io.IOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * One run's observers in this process: open them, join, start {@link #spec}, and close at its end.
 */
public final class ClientObservers implements AutoCloseable {
  private static final Duration JOIN_PATIENCE = Duration.ofSeconds(15);

  private static final double LEAST_RATE_FOR_WARM_UP = 20_000;

  private final String runId;
  private final RunSpec.Builder spec;
  private final FleetClock clock = new FleetClock();
  private final PlaceReaders factory;
  private final Map<String, PlaceReader> readers = new HashMap<>();
  private final List<Tally> tallies = new ArrayList<>();
  private final List<Runnable> closers = new ArrayList<>();
  private @Nullable SinkWarmUp warmUp;
  private boolean sinksCouldObserve;

  private ClientObservers(RunSpec spec, String runId, FileSource files) {
    int threads = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    this.factory = new PlaceReaders(ReaderContext.ofClient(files, clock::nowNanos, threads));
    this.spec = spec.toBuilder();
    this.runId = runId;
  }

  /**
   * Begins to listen and to follow files. Streams that have no target get the built-in sink.
   *
   * @param spec before its defaults are filled in
   */
  public static ClientObservers open(RunSpec spec, String runId, FileSource files)
      throws IOException {
    ClientObservers observers = new ClientObservers(spec, runId, files);
    try {
      for (NamedPlace place : NamedPlaces.of(spec)) {
        observers.openReader(place.where());
      }
      observers.openBuiltInSink();
      return observers;
    } catch (IOException | RuntimeException e) {
      observers.close();
      throw e;
    }
  }

  private void openReader(String entry) throws IOException {
    Place place = BadInputException.at("--verify", () -> Place.parse(entry));
    RunsIn runsIn = place.traits().runsIn();
    if (readers.containsKey(entry) || runsIn == RunsIn.SINKS) {
      return;
    }
    if (place instanceof Place.Listener listener && listener.address().port() == 0) {
      throw new BadInputException(
          "--verify", entry + " needs the port to which the pipeline forwards");
    }
    sinksCouldObserve |= runsIn == RunsIn.CLIENT_OR_SINKS;
    readers.put(entry, openReader(place));
  }

  private PlaceReader openReader(Place place) throws IOException {
    Tallies own = Tallies.ofRun(runId, clock::nowNanos);
    tallies.addAll(own.runs().values());
    PlaceReader reader = factory.open(place, own);
    closers.add(reader::close);
    return reader;
  }

  private void openBuiltInSink() throws IOException {
    if (spec.getStreamsCount() == 0) {
      spec.addStreamsBuilder();
    }
    List<StreamSpec.Builder> aimless =
        spec.getStreamsBuilderList().stream()
            .filter(s -> s.getWire().getTargetsCount() == 0)
            .toList();
    if (aimless.isEmpty()) {
      return;
    }
    if (aimless.size() < spec.getStreamsCount()) {
      throw new BadInputException(
          "--target", "some streams have a target and some have none; give each one, or none");
    }
    if (spec.getVerifyCount() > 0) {
      throw new BadInputException(
          "--verify", "it needs a --target: the start of the pipeline whose end it observes");
    }
    Sink sink = (Sink) openReader(Place.parse("tcp://127.0.0.1:0"));
    String url = sink.addresses().get(0).toString();
    readers.put(url, sink);
    aimless.forEach(stream -> stream.getWireBuilder().addTargets(url));
    spec.addVerify(url).setBuiltinSink(true);
  }

  /** The spec to resolve and start. */
  public RunSpec spec() {
    return spec.build();
  }

  /** Readies a sink for a fast run until {@link #join}, with the time that the set-up leaves. */
  public void warmUp(RunSpec resolved, FileSource files) {
    if (readers.values().stream().anyMatch(Sink.class::isInstance)
        && IntStream.range(0, resolved.getStreamsCount())
                .mapToDouble(stream -> Profiles.of(resolved, stream, List.of()).peakRate())
                .sum()
            >= LEAST_RATE_FOR_WARM_UP) {
      warmUp = SinkWarmUp.start(resolved, files, clock::nowNanos);
      closers.add(warmUp::close);
    }
  }

  /** Offers the observers and feeders to the coordinator. Call it before the run is started. */
  public void join(Dialer coordinator, List<Feeder.Source> feeders) {
    if (warmUp != null) {
      warmUp.close();
    }
    if (readers.isEmpty() && feeders.isEmpty()) {
      return;
    }
    Observer observer = Observer.client(coordinator, runId, this::observe, feeders, clock);
    closers.add(0, observer::close);
    if (!feeders.isEmpty()) {
      // A run waits only for a client that the leader knew when the run was started.
      if (!observer.awaitAdmission(JOIN_PATIENCE)) {
        throw new Failure(
            "the coordinator did not accept this command's stream for --at and --watch, so no run was started; try again");
      }
    } else if (sinksCouldObserve) {
      // Or the coordinator would give the place to a joined sink.
      observer.awaitFirstTry(JOIN_PATIENCE);
    }
  }

  /** Lines that show how one message changed, if one that these observers saw did. */
  public Optional<String> changeExample(RunSpec resolved, FileSource files) {
    return tallies.stream()
        .flatMap(tally -> tally.changedText().stream())
        .findFirst()
        .map(changed -> ChangeExample.of(changed, resolved, runId, files));
  }

  private PlaceObservation observe(ObserveOrder order) {
    PlaceReader reader = readers.get(order.getPlace());
    return reader == null
        ? PlaceReader.failed(order, "the client does not observe " + order.getPlace())
        : reader.observe(order);
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
    closers.clear();
  }
}
