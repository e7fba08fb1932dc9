package io.loadctl.cli.probe;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.observe.HttpOption;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.observer.metrics.ProbeMetrics;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.metrics.MetricsServer;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.spec.Settings;
import io.loadctl.traffic.targets.PathForm;
import io.loadctl.traffic.targets.Protocol;
import io.loadctl.traffic.targets.Target;
import java.io.IOException;
import java.time.Duration;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl probe}. */
@Command(
    name = "probe",
    description = {
      "Send one test message (a marker) and measure how long it takes to be found, once or at an interval.",
      "Without --every, it exits 0 if the marker is found, 3 if it is not found in time, and 1 if it"
          + " could not send or search."
    },
    footerHeading = "%nExamples:%n",
    footer = {
      "  loadctl probe --target tcp://logs:514 --verify 'http://search:9200/logstash-{date}'",
      "  loadctl probe --target unixgram:///dev/log --verify file:/var/log/syslog",
      "  loadctl probe --target tcp://logs:514 --verify http://search:9200/ \\",
      "      --every 30s --http 0.0.0.0:9464"
    })
public final class ProbeCommand implements Callable<Integer> {
  private static final Duration SERVING_INTERVAL = Duration.ofSeconds(30);

  @Option(
      names = "--target",
      required = true,
      paramLabel = "URL",
      description = "Send to this address, as start does.")
  private String target = "";

  @Option(
      names = "--verify",
      required = true,
      paramLabel = "WHERE",
      description =
          "Look for the marker here: http(s)://HOST:PORT/INDEX ({date} in INDEX is today; without INDEX, all),"
              + " loki+http(s)://, victorialogs+http(s)://, clickhouse+http(s)://, kafka://, s3://, file:PATH, or an address to listen on.")
  private String verify = "";

  @Option(
      names = "--every",
      paramLabel = "D",
      description =
          "Keep running, and probe once in each interval of this length, at a random moment. Default: probe once, or every 30s with --http.")
  private @Nullable Duration every;

  @Option(
      names = "--timeout",
      paramLabel = "D",
      description = "Stop searching for a message after this long. Default: 75s.")
  private Duration timeout = Duration.ofSeconds(75);

  @Option(
      names = "--search-poll",
      paramLabel = "D",
      description = "Search at this interval. Default: 100ms.")
  private @Nullable String searchPoll;

  @Option(
      names = "--search-field",
      paramLabel = "NAME",
      description = "Look for the text in this field, as start does.")
  private @Nullable String searchField;

  @Option(
      names = "--search-query",
      paramLabel = "QUERY",
      description = "Search only these streams or rows, as start does.")
  private @Nullable String searchQuery;

  @Option(
      names = "--search-header",
      paramLabel = "K=V",
      description = "Add this header to each search request. Repeatable.")
  private List<String> searchHeaders = new ArrayList<>();

  @Option(
      names = "--http-header",
      paramLabel = "K=V",
      description = "Add this header to the request to the target. Repeatable.")
  private List<String> httpHeaders = new ArrayList<>();

  @Option(
      names = "--auth-env",
      paramLabel = "NAME",
      description = "Read the target's credentials from this environment variable.")
  private @Nullable String authEnv;

  @Option(
      names = "--resource",
      paramLabel = "K=P",
      description = "Describe the source of the message, such as a Loki label. Repeatable.")
  private List<String> resources = new ArrayList<>();

  @Option(
      names = "--search-ca",
      paramLabel = "FILE",
      description = "Trust this CA for the search server.")
  private @Nullable String searchCa;

  @Option(
      names = "--format",
      paramLabel = "F",
      description =
          "Write the message in this format. Default: rfc5424. It is json for _bulk, and raw for a protocol that has its own fields.")
  private @Nullable String format;

  @Option(
      names = "--framing",
      paramLabel = "F",
      description = "Frame the message with lf, crlf, nul or octet.")
  private @Nullable String framing;

  @Option(
      names = "--priority",
      paramLabel = "SELECTOR",
      description = "Use this facility and level. Default: user.=notice.")
  private @Nullable String priority;

  @Option(names = "--tag", paramLabel = "T", description = "Use this tag. Default: loadctl.")
  private @Nullable String tag;

  @Option(names = "--tls-ca", paramLabel = "FILE", description = "Trust this CA for the target.")
  private @Nullable String tlsCa;

  @Option(
      names = "--tls-cert",
      paramLabel = "FILE",
      description = "Show this client certificate to the target.")
  private @Nullable String tlsCert;

  @Option(
      names = "--tls-key",
      paramLabel = "FILE",
      description = "Read the private key of --tls-cert from this file.")
  private @Nullable String tlsKey;

  @Option(names = "--json", description = "Print each sample as a line of JSON.")
  private boolean json;

  @Mixin private HttpOption http = new HttpOption();

  // The resources are only there to be closed.
  @SuppressWarnings("try")
  @Override
  public Integer call() throws IOException {
    Duration interval = every == null && http.isSet() ? SERVING_INTERVAL : every;
    BadInputException.require(!timeout.isZero(), "--timeout", "must be longer than 0");
    BadInputException.require(!Duration.ZERO.equals(interval), "--every", "must be longer than 0");
    UnresolvedRun unresolved = UnresolvedRun.of(settings());
    RunSpec spec = unresolved.resolve();
    ProbeMetrics metrics = interval == null ? null : new ProbeMetrics();
    try (Signals.Registration signals = Signals.onStop(Thread.currentThread()::interrupt);
        Finder finder = Finder.open(spec, unresolved.files());
        MarkerSender sender = new MarkerSender(spec, unresolved.files());
        MetricsServer server = metrics == null ? null : http.serve(metrics, () -> true)) {
      Probe probe = new Probe(sender, finder, timeout, () -> {});
      return interval == null || metrics == null ? once(probe) : forever(probe, interval, metrics);
    } catch (InterruptedException stopped) {
      return interval == null ? ExitCode.INTERRUPTED : ExitCode.PASSED;
    }
  }

  private int once(Probe probe) throws InterruptedException {
    Sample sample = probe.take();
    if (json) {
      System.out.println(sample.json());
    }
    if (!sample.error().isEmpty()) {
      System.err.println(sample.text());
    } else if (!json) {
      System.out.println(sample.text());
    }
    return sample.exitCode();
  }

  private int forever(Probe probe, Duration interval, ProbeMetrics metrics)
      throws InterruptedException {
    new ProbeSeries(probe, metrics, this::print).run(interval);
    return ExitCode.PASSED;
  }

  private void print(Sample sample) {
    System.out.println(
        json ? sample.json() : sample.at().truncatedTo(ChronoUnit.SECONDS) + " " + sample.text());
  }

  private Settings settings() {
    Settings settings = new Settings().add("target", target).add("verify", verify);
    Target parsed = BadInputException.at("--target", () -> Target.parse(target));
    if (parsed.protocol().has(Protocol.Trait.OWN_FIELDS)) {
      add(settings, "format", format);
      // The wait for more messages would count as the pipeline's latency.
      settings.add("linger", "0s");
    } else {
      settings.add(
          "format",
          format != null
              ? format
              : (parsed.protocol().pathForm() == PathForm.HTTP && parsed.isEndpoint("/_bulk"))
                  ? "json"
                  : "rfc5424");
    }
    searchHeaders.forEach(header -> settings.add("search-header", header));
    httpHeaders.forEach(header -> settings.add("http-header", header));
    resources.forEach(resource -> settings.add("resource", resource));
    add(settings, "auth-env", authEnv);
    add(settings, "search-query", searchQuery);
    settings.add("pattern", "\"loadctl probe\"");
    add(settings, "search-poll", searchPoll);
    add(settings, "search-field", searchField);
    add(settings, "search-ca", searchCa);
    add(settings, "framing", framing);
    add(settings, "priority", priority);
    add(settings, "tag", tag);
    add(settings, "tls-ca", tlsCa);
    add(settings, "tls-cert", tlsCert);
    add(settings, "tls-key", tlsKey);
    return settings;
  }

  private static void add(Settings settings, String name, @Nullable String value) {
    if (value != null) {
      settings.add(name, value);
    }
  }
}
