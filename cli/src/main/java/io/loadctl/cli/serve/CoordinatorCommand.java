package io.loadctl.cli.serve;

import io.loadctl.cli.client.AddressFlags;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.exit.Signals;
import io.loadctl.cli.folders.DataDirectory;
import io.loadctl.cli.policy.Policy;
import io.loadctl.coordinator.Coordinator;
import io.loadctl.coordinator.access.Access;
import io.loadctl.runtime.wire.HostPort;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.message.Origin;
import io.loadctl.traffic.profile.Rate;
import java.io.IOException;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Callable;
import java.util.concurrent.CountDownLatch;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl coordinator}. */
@Command(
    name = "coordinator",
    description = "Lead a fleet of agents, alone or as one of a cluster, until stopped.",
    footerHeading = "%nExamples:%n",
    footer = {
      "  loadctl coordinator --http 127.0.0.1:8080",
      "  loadctl coordinator --listen 0.0.0.0:7070 --cluster-listen 10.0.0.1:5701 \\",
      "      --peers 10.0.0.1:5701,10.0.0.2:5701,10.0.0.3:5701 \\",
      "      --credentials fleet"
    })
public final class CoordinatorCommand implements Callable<Integer> {
  private static final Duration SHORTEST_LEASE = Duration.ofSeconds(1);
  private static final Duration LONGEST_LEASE = Duration.ofMinutes(10);

  @Option(
      names = "--listen",
      paramLabel = "HOST:PORT",
      description = "Serve agents and clients here. Default: 127.0.0.1:7070.")
  private String listen = "127.0.0.1:7070";

  @Option(
      names = "--http",
      paramLabel = "HOST:PORT",
      description = "Serve the dashboard, /metrics, /healthz and /readyz here.")
  private @Nullable String http;

  @Option(
      names = "--http-host",
      paramLabel = "NAME",
      description = "Let people open the dashboard under this host name. Repeatable.")
  private List<String> httpHosts = new ArrayList<>();

  @Option(
      names = "--dashboard-url",
      paramLabel = "URL",
      description =
          "Use this address of the dashboard for links in webhooks. Default: from --http-host or --http.")
  private @Nullable String dashboardUrl;

  @Option(
      names = "--data-dir",
      paramLabel = "DIR",
      description =
          "Keep history, schedules and files here. Default: LOADCTL_DATA_DIR, or the XDG state directory.")
  private @Nullable Path dataDir;

  @Option(
      names = "--lease",
      paramLabel = "D",
      description =
          "Let an agent send for this long after it last heard from a coordinator. Default: 10s. A fleet of over 1,000 agents gets at least 10ms for each.")
  private Duration lease = Duration.ofSeconds(10);

  @Option(
      names = "--max-rate",
      paramLabel = "R",
      description =
          "Refuse a run if all runs together would send more than this many messages a second.")
  private String maxRate = "max";

  @Mixin private ClusterOptions cluster = new ClusterOptions();
  @Mixin private AccessOptions access = new AccessOptions();
  @Mixin private HistoryOptions history = new HistoryOptions();

  // The registration is only there to be closed.
  @SuppressWarnings("try")
  @Override
  public Integer call() throws IOException, InterruptedException {
    // Hazelcast warns of every refused connection; the cluster tells what matters in its own words.
    System.getProperties().putIfAbsent("org.slf4j.simpleLogger.log.com.hazelcast", "error");
    // It logs once before it has read its configuration.
    System.setProperty("hazelcast.logging.type", "slf4j");
    Logger log = LoggerFactory.getLogger(CoordinatorCommand.class);
    Policy policy = Policy.read();
    Coordinator.Settings settings = settings(policy);
    Access rules = settings.access();
    InetSocketAddress web = http == null ? null : AddressFlags.resolve("--http", http);
    if (web != null) {
      rules.checkListen("--http", web);
    }
    CountDownLatch stopped = new CountDownLatch(1);
    try (Signals.Registration signals = Signals.onStop(stopped::countDown);
        Coordinator coordinator =
            Coordinator.start(settings, cluster.membership(rules, lease), policy)) {
      rules.warnings(settings.listen()).forEach(log::warn);
      if (web != null) {
        HostPort bound = HostPort.of(coordinator.serveHttp(web, httpHosts));
        String scheme = rules.tls().isPresent() ? "https://" : "http://";
        log.info("the dashboard is on {}{}/", scheme, bound);
        String host =
            !httpHosts.isEmpty()
                ? httpHosts.get(0).replaceFirst(":\\d+$", "")
                : web.getAddress().isAnyLocalAddress() ? Origin.localHostName() : bound.host();
        coordinator.linkWebhooksTo(
            dashboardUrl != null ? dashboardUrl : scheme + new HostPort(host, bound.port()));
      }
      log.info(
          "listening on {}", new HostPort(settings.listen().getHostString(), coordinator.port()));
      stopped.await();
    }
    return ExitCode.PASSED;
  }

  private Coordinator.Settings settings(Policy policy) {
    if (dashboardUrl != null && (http == null || !dashboardUrl.matches("https?://[^\\s#@]+"))) {
      throw new BadInputException(
          "--dashboard-url", "it needs --http, and is written like https://load.example.com/");
    }
    if (lease.compareTo(SHORTEST_LEASE) < 0 || lease.compareTo(LONGEST_LEASE) > 0) {
      throw new BadInputException("--lease", "it must be from 1s to 10m");
    }
    Rate limit = BadInputException.at("--max-rate", () -> Rate.parse(maxRate));
    if (limit.inBytes() || limit.perSecond() <= 0) {
      throw new BadInputException("--max-rate", "give messages a second above 0, such as 500k");
    }
    InetSocketAddress address = AddressFlags.resolve("--listen", listen);
    Access rules = access.access(address);
    rules.checkListen("--listen", address);
    return new Coordinator.Settings(
        address,
        DataDirectory.or(dataDir),
        rules,
        history.retention(),
        lease,
        Math.min(limit.perSecond(), policy.maxRate()),
        false);
  }
}
