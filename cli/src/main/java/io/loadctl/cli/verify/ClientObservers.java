package io.loadctl.cli.verify;

import io.loadctl.agent.delivery.Observer;
import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.SiteContext;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.sink.Sink;
import io.loadctl.agent.delivery.sink.SinkWarmUp;
import io.loadctl.agent.delivery.sites.Sites;
import io.loadctl.agent.link.FleetClock;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.proto.wire.Dialer;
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
  private final Sites factory;
  private final Map<String, Site> sites = new HashMap<>();
  private final List<Runnable> closers = new ArrayList<>();
  private @Nullable String builtInSink;
  private @Nullable SinkWarmUp warmUp;
  private boolean sinksCouldObserve;

  private ClientObservers(RunSpec spec, String runId, FileSource files) {
    int threads = Math.max(1, Runtime.getRuntime().availableProcessors() / 2);
    this.factory = new Sites(SiteContext.ofClient(files, clock::nowNanos, threads));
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
      for (String entry : spec.getVerifyList()) {
        observers.openSite(entry);
      }
      observers.openBuiltInSink();
      return observers;
    } catch (IOException | RuntimeException e) {
      observers.close();
      throw e;
    }
  }

  /** Refuses a run that outlives its client, and needs the client to observe it. */
  public static void refuseIn(RunSpec spec) {
    Place.refuseClientOnly(spec.getVerifyList());
  }

  private static Place place(String entry) {
    return BadInputException.at("--verify", () -> Place.parse(entry));
  }

  private void openSite(String entry) throws IOException {
    Place place = place(entry);
    RunsIn runsIn = place.traits().runsIn();
    if (sites.containsKey(entry) || runsIn == RunsIn.SINKS) {
      return;
    }
    if (place instanceof Place.Listener listener && listener.address().port() == 0) {
      throw new BadInputException(
          "--verify", entry + " needs the port to which the pipeline forwards");
    }
    sinksCouldObserve |= runsIn == RunsIn.CLIENT_OR_SINKS;
    sites.put(entry, openSite(place));
  }

  private Site openSite(Place place) throws IOException {
    Site site = factory.open(place, Tallies.ofRun(runId, clock::nowNanos));
    closers.add(site::close);
    return site;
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
    Sink sink = (Sink) openSite(Place.parse("tcp://127.0.0.1:0"));
    String url = sink.addresses().get(0).toString();
    sites.put(url, sink);
    aimless.forEach(stream -> stream.getWireBuilder().addTargets(url));
    spec.addVerify(url).setBuiltinSink(true);
    builtInSink = url;
  }

  /** The spec to resolve and start. */
  public RunSpec spec() {
    return spec.build();
  }

  public Optional<String> builtInSink() {
    return Optional.ofNullable(builtInSink);
  }

  /** Readies a sink for a fast run until {@link #join}, with the time that the set-up leaves. */
  public void warmUp(RunSpec resolved, FileSource files) {
    if (sites.values().stream().anyMatch(Sink.class::isInstance)
        && IntStream.range(0, resolved.getStreamsCount())
                .mapToDouble(stream -> Profiles.of(resolved, stream, List.of()).peakRate())
                .sum()
            >= LEAST_RATE_FOR_WARM_UP) {
      warmUp = SinkWarmUp.start(resolved, files, clock::nowNanos);
      closers.add(warmUp::close);
    }
  }

  /** Offers the observers to the coordinator. Call it before the run is started. */
  public void join(Dialer coordinator) {
    if (warmUp != null) {
      warmUp.close();
    }
    if (sites.isEmpty()) {
      return;
    }
    Observer observer = Observer.client(coordinator, runId, this::watch, clock);
    closers.add(0, observer::close);
    if (sinksCouldObserve) {
      // Or the coordinator would give the place to a joined sink.
      observer.awaitFirstTry(JOIN_PATIENCE);
    }
  }

  private Site.Watch watch(Lookout lookout) {
    Site site = sites.get(lookout.getPlace());
    return site == null
        ? Site.failed(lookout, "the client does not observe " + lookout.getPlace())
        : site.watch(lookout);
  }

  @Override
  public void close() {
    closers.forEach(Runnable::run);
    closers.clear();
  }
}
