package io.loadctl.cli.imitate;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.probe.Finder;
import io.loadctl.cli.probe.MarkerSender;
import io.loadctl.cli.probe.Probe;
import io.loadctl.cli.probe.Sample;
import io.loadctl.cli.start.LocalFiles;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.cli.terminal.Figures;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.protocols.store.QueriedStore;
import io.loadctl.protocols.store.ReaderContext;
import io.loadctl.protocols.store.SearchCredentials;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.pattern.Patterns;
import java.io.IOException;
import java.net.URLDecoder;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.ZoneId;
import java.time.format.DateTimeFormatter;
import java.util.Locale;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The latency mode of lumbersexual, with its flags: one id, logged and then searched for. */
final class LumbersexualLatency {
  private static final Pattern WITH_USER = Pattern.compile("([^/]*//)([^/:]*):?([^/]*)@([^@]*)");
  private static final Duration FIRST_ANSWER = Duration.ofSeconds(30);
  private static final Duration SHORTEST_INTERVAL = Duration.ofMillis(1);
  private static final DateTimeFormatter RUBY_TIME =
      DateTimeFormatter.ofPattern("uuuu-MM-dd HH:mm:ss xx", Locale.ROOT);

  @Option(
      names = {"-u", "--uri"},
      paramLabel = "URI",
      description = "With --latency, search this server. Default: http://localhost:9200/.")
  private String uri = "http://localhost:9200/";

  @Option(
      names = {"-a", "--all"},
      description = "Search all indices, not only logstash-*.")
  private boolean all;

  @Option(
      names = {"-i", "--interval"},
      paramLabel = "SECONDS",
      description = "Wait this long between searches. Default: 0.1.")
  private String interval = "0.1";

  @Option(
      names = {"-L", "--log"},
      description = "Describe each search on standard error.")
  private boolean log;

  @Option(
      names = "--search-ca",
      paramLabel = "FILE",
      description = "Trust this CA for the search server.")
  private @Nullable Path ca;

  /** Answers whether the message was found. A limit of zero is none. */
  // The registration is only there to be closed.
  @SuppressWarnings("try")
  boolean run(TranslatedSettings syslog, Duration limit, LumbersexualOutput output)
      throws IOException {
    String id = UUID.randomUUID().toString().replace("-", "");
    UnresolvedRun unresolved =
        syslog
            .set("tag", Patterns.quote("lumbersexual-ping"))
            .set("priority", "user.=warning")
            .set("pattern", Patterns.quote(id))
            .unresolved();
    RunSpec spec = unresolved.resolve();
    Duration poll = poll();
    Finder.MarkerSearch search = search(id);
    try (Signals.Registration signals = Signals.onStop(Thread.currentThread()::interrupt);
        MarkerSender sender = new MarkerSender(spec, unresolved.files())) {
      // With no time limit, a wrong address would otherwise be searched for ever.
      search.isFound(FIRST_ANSWER);
      Probe probe =
          new Probe(
              sender,
              new Finder(poll, marker -> search, () -> {}),
              limit.isZero() ? Durations.MAX : limit,
              () -> output.printLine("Logged " + id + now()));
      Sample sample = probe.take();
      output.document(sample.json());
      if (sample.result() == Sample.Result.FOUND) {
        output.printLine("Found " + id + now());
        output.found(sample.elapsed(), sample.adjusted());
        return true;
      }
      complain(sample.error());
    } catch (SearchException e) {
      complain(String.valueOf(e.getMessage()));
    } catch (InterruptedException e) {
      complain("interrupted");
    }
    output.notFound(id);
    return false;
  }

  private Duration poll() {
    Duration given = LumbersexualCommand.seconds("--interval", interval);
    return given.compareTo(SHORTEST_INTERVAL) < 0 ? SHORTEST_INTERVAL : given;
  }

  /** Searches every field, as the original does, and takes its user:password@ from the URI. */
  private Finder.MarkerSearch search(String id) throws IOException {
    Matcher user = WITH_USER.matcher(uri.strip());
    boolean hasUser = user.matches();
    String server = hasUser ? user.group(1) + user.group(4) : uri.strip();
    require(server.matches("(?i)https?://.+"), "--uri", "write it like http://localhost:9200/");
    String url = server.replaceFirst("/*$", all ? "/_all" : "/logstash-*");
    Map<String, String> environment =
        hasUser
            ? Map.of(
                SearchCredentials.USER,
                unescape(user.group(2)),
                SearchCredentials.PASSWORD,
                unescape(user.group(3)))
            : System.getenv();
    LocalFiles files = new LocalFiles();
    SearchSpec.Builder search = SearchSpec.newBuilder().setField("*");
    if (ca != null) {
      search.setCa(files.add(ca.toString()));
    }
    Place.Stored place = (Place.Stored) BadInputException.at("--uri", () -> Place.parse(url));
    ReaderContext context =
        new ReaderContext(environment, AllowList.EVERYTHING, files, System::nanoTime, 1);
    Store index = ((QueriedStore) place.kind()).open(url, search.build(), context);
    Instant since = Instant.now();
    return patience -> {
      long hits = index.count(id, since, patience);
      if (log) {
        System.err.println("searched " + url + " for " + id + ": " + Figures.count(hits, "hit"));
      }
      return hits > 0;
    };
  }

  private static String unescape(String text) {
    return URLDecoder.decode(
        text.replaceAll("%(?!\\p{XDigit}{2})", "%25").replace("+", "%2B"), UTF_8);
  }

  private static String now() {
    Instant now = Instant.now();
    return " at %s (%s)"
        .formatted(RUBY_TIME.format(now.atZone(ZoneId.systemDefault())), now.getEpochSecond());
  }

  private static void complain(String problem) {
    if (!problem.isEmpty()) {
      System.err.println("error: " + Figures.printable(problem));
    }
  }
}
