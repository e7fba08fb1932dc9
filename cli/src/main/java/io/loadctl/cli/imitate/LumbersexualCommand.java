package io.loadctl.cli.imitate;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.statsd.Statsd;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Duration;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl lumbersexual}: what its two modes share. */
@Command(
    name = "lumbersexual",
    description =
        "Send random words to the local syslog, or time one message, with lumbersexual's flags.",
    footer = {
      "%nExamples:",
      "  loadctl lumbersexual --maxwords 50 --minwords 4 --rate 100 --statsdhost localhost",
      "  loadctl lumbersexual --latency --uri https://search:9200 --statsdhost localhost"
    })
public final class LumbersexualCommand implements Callable<Integer> {
  private static final int STATSD_PORT = 8125;

  @Mixin private LumbersexualLoad load = new LumbersexualLoad();

  @Option(
      names = {"-t", "--timeout"},
      paramLabel = "SECONDS",
      description = "End after this long. Default: 0, never.")
  private String timeout = "0";

  @Option(
      names = {"-s", "--statsdhost"},
      paramLabel = "HOST[:PORT]",
      description = "Send metrics to this statsd. Default port: 8125.")
  private @Nullable String statsdHost;

  @Option(
      names = {"-l", "--latency"},
      description = "Send one message instead, and time it until a search finds it.")
  private boolean latency;

  @Mixin private LumbersexualLatency ping = new LumbersexualLatency();
  @Mixin private FleetOptions fleet = new FleetOptions();

  @Override
  public Integer call() throws IOException {
    Duration limit = seconds("--timeout", timeout);
    PrintStream out = fleet.results();
    TranslatedSettings syslog =
        fleet.translate("unixgram:///dev/log").set("format", "rfc3164").on("log-pid");
    if (latency && fleet.namesAgents()) {
      throw new BadInputException(
          "--latency", "its one message goes from this host; leave the agents' flags out");
    }
    try (Statsd statsd =
        statsdHost == null
            ? null
            : Statsd.open(HostArguments.orAt("--statsdhost", statsdHost, STATSD_PORT))) {
      LumbersexualOutput output = new LumbersexualOutput(out, fleet.client().json(), statsd);
      boolean passed =
          latency
              ? ping.run(syslog, limit, output)
              : load.run(syslog, limit, statsdHost, fleet, output);
      output.printLine("Complete");
      return passed ? ExitCode.PASSED : ExitCode.FAILED;
    }
  }

  /** A plain number is seconds, as in the original. */
  static Duration seconds(String flag, String text) {
    String withUnit = text.strip().matches("[\\d.]+") ? text.strip() + "s" : text;
    return BadInputException.at(flag, () -> Durations.parse(withUnit));
  }
}
