package io.loadctl.cli.serve;

import io.grpc.Channel;
import io.loadctl.agent.files.FileCache;
import io.loadctl.cli.client.DialOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.observe.HttpOption;
import io.loadctl.cli.observe.SinkSummary;
import io.loadctl.observer.Observer;
import io.loadctl.observer.PlaceReader;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.file.ReadablePaths;
import io.loadctl.observer.metrics.SinkMetrics;
import io.loadctl.observer.places.PlaceReaders;
import io.loadctl.observer.series.Feeder;
import io.loadctl.observer.sink.Sink;
import io.loadctl.observer.watch.WatchFeeder;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.Origin;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl sink}. */
@Command(
    name = "sink",
    description =
        "Receive and count messages until stopped; with --coordinator, observe a fleet's runs.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  loadctl sink --listen tcp://0.0.0.0:5514 --listen udp://0.0.0.0:5514",
      "  loadctl sink --listen tls://0.0.0.0:6514 --tls-cert sink.pem --tls-key sink.key",
      "  loadctl sink --listen otlp://0.0.0.0:4317 --listen otlp+http://0.0.0.0:4318",
      "  loadctl sink --listen relp://0.0.0.0:2514 --coordinator ctl:7070"
    })
public final class SinkCommand implements Callable<Integer> {
  private static final int REMEMBERED_RUNS = 16;
  private static final int MAX_THREADS = 1024;
  private static final long CACHE_BYTES = 16 << 20;
  private static final Duration PROGRESS = Duration.ofSeconds(1);

  @Option(
      names = "--listen",
      paramLabel = "URL",
      description =
          "Listen on SCHEME://HOST:PORT. SCHEME is tcp, udp, tls, relp, otlp, otlp+http, hec+http, loki+http, forward, beats or http, or one of those with TLS. Repeatable.")
  private List<String> listen = new ArrayList<>();

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Show this certificate to senders.")
  private @Nullable Path cert;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "Read the private key of --tls-cert from this file.")
  private @Nullable Path key;

  @Option(
      names = "--tls-ca",
      paramLabel = "FILE",
      description = "Accept only senders that show a certificate from this CA.")
  private @Nullable Path ca;

  @Option(
      names = "--threads",
      paramLabel = "N",
      description = "Read with this many threads. Default: one for each core.")
  private int threads = Runtime.getRuntime().availableProcessors();

  @Option(
      names = "--name",
      paramLabel = "NAME",
      description = "Use this name in reports. Default: the host's name.")
  private @Nullable String name;

  @Option(
      names = "--allow-target",
      paramLabel = "CIDR_OR_HOST[:PORT]",
      description =
          "Search only these servers for the fleet's runs. Repeatable. Default: any, but without credentials.")
  private List<String> allowTargets = new ArrayList<>();

  @Option(
      names = "--allow-faults",
      description = "Let the fleet's runs make this sink fail in a drill, with --sink-fault.")
  private boolean allowFaults;

  @Option(
      names = "--allow-read",
      paramLabel = "PATH",
      description =
          "Follow the files below this path for detached and scheduled runs that name them. Repeatable. Default: none.")
  private List<Path> allowReads = new ArrayList<>();

  @Option(names = "--json", description = "Print the totals as JSON when stopped.")
  private boolean json;

  @Option(names = "--quiet", description = "Print no progress.")
  private boolean quiet;

  @Mixin private HttpOption http = new HttpOption();
  @Mixin private DialOptions dial = new DialOptions();

  private final FleetClock clock = new FleetClock();
  private final CountDownLatch stopped = new CountDownLatch(1);
  private final AtomicReference<Observer> observer = new AtomicReference<>();
  private volatile @Nullable IOException refusal;

  // The resources are only there to be closed.
  @SuppressWarnings("try")
  @Override
  public Integer call() throws IOException, InterruptedException {
    if (threads < 1 || threads > MAX_THREADS) {
      throw new BadInputException("--threads", "must be from 1 to " + MAX_THREADS);
    }
    if (allowFaults && !dial.isSet()) {
      throw new BadInputException(
          "--allow-faults", "only a fleet's runs can order faults; add --coordinator");
    }
    if (listen.isEmpty() && allowReads.isEmpty()) {
      throw new BadInputException("--listen", "give an address, like tcp://0.0.0.0:5514");
    }
    if (!allowReads.isEmpty() && !dial.isSet()) {
      throw new BadInputException(
          "--allow-read", "only a fleet's runs can name files; add --coordinator");
    }
    List<Place.Listener> places = listen.stream().map(this::listener).toList();
    Dialer dialer = dial.isSet() ? dial.agentDialer() : null;
    Tallies tallies = new Tallies(clock::nowNanos, REMEMBERED_RUNS);
    try (Signals.Registration signals = Signals.onStop(stopped::countDown);
        Sink sink = Sink.open(places, tallies, threads);
        FileCache files =
            new FileCache(
                Path.of(System.getProperty("java.io.tmpdir")), CACHE_BYTES, "", this::channel);
        MetricsServer metrics =
            http.serve(
                new SinkMetrics(tallies::messages, tallies::bytes),
                () -> (dialer == null || channel() != null) && sink.outOfOrder().isEmpty());
        Observer joined = dialer == null ? null : join(dialer, sink, files)) {
      sink.addresses().forEach(address -> System.err.println("listening on " + address));
      SinkSummary summary = new SinkSummary(sink, tallies);
      while (!stopped.await(PROGRESS.toNanos(), TimeUnit.NANOSECONDS)) {
        if (!quiet) {
          summary.progress().ifPresent(System.err::println);
        }
      }
      IOException refused = refusal;
      if (refused != null) {
        throw refused;
      }
      System.out.println(json ? summary.json() : summary.text());
      return ExitCode.PASSED;
    }
  }

  private Place.Listener listener(String url) {
    Place.Listener place =
        (Place.Listener) BadInputException.at("--listen", () -> Place.parse("listen:" + url));
    Map<String, String> files = new HashMap<>(place.tlsFiles());
    addFile(files, "cert", cert);
    addFile(files, "key", key);
    addFile(files, "ca", ca);
    if (place.address().scheme().usesTls() && !files.containsKey("cert")) {
      throw new BadInputException("--listen", url + " needs --tls-cert and --tls-key");
    }
    return new Place.Listener(place.address(), files);
  }

  private static void addFile(Map<String, String> files, String name, @Nullable Path file) {
    if (file != null) {
      files.putIfAbsent(name, file.toString());
    }
  }

  private Observer join(Dialer dialer, Sink sink, FileCache files) {
    if (allowFaults) {
      sink.allowFaults(clock::nowNanos, () -> channel() != null);
    }
    AllowList allowed = AllowList.parse(allowTargets);
    Feeder.Source watcher = feed -> WatchFeeder.inSink(feed, allowed);
    ReaderContext context =
        new ReaderContext(System.getenv(), allowed, files, clock::nowNanos, threads);
    PlaceReader reader =
        new PlaceReaders(context, ReadablePaths.below(allowReads)).ofJoinedSink(sink);
    Observer joined =
        Observer.sink(
            dialer,
            name == null ? Origin.localHostName() : name,
            sink.addresses().stream().map(Object::toString).toList(),
            reader,
            allowTargets.isEmpty() ? List.of() : List.of(watcher),
            clock);
    observer.set(joined);
    joined.onRefusal(
        reason -> {
          refusal = reason;
          stopped.countDown();
        });
    return joined;
  }

  private @Nullable Channel channel() {
    Observer joined = observer.get();
    return joined == null ? null : joined.channel();
  }
}
