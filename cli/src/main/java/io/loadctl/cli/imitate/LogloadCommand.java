package io.loadctl.cli.imitate;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.start.ReportOptions;
import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.runtime.wire.HostPort;
import java.io.PrintStream;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** {@code loadctl logload}. */
@Command(
    name = "logload",
    description = "Send a pattern over TCP until interrupted, with logload's flags.",
    footer = {
      "%nExamples:",
      "  loadctl logload -l '([\"INFO\", \"DEBUG\"], \": user \", randword)' -H logs -p 1544",
      "  loadctl logload -l 'yada yada' -H logs -r 200000 --agents 40 --coordinator fleet:7070"
    })
public final class LogloadCommand implements Callable<Integer> {
  @Option(names = "-H", paramLabel = "HOST", description = "Send to this host. Default: localhost.")
  private String host = "localhost";

  @Option(names = "-p", paramLabel = "PORT", description = "Send to this TCP port. Default: 514.")
  private int port = 514;

  @Option(
      names = "-l",
      required = true,
      paramLabel = "PATTERN",
      description = "Make each message from this pattern.")
  private String pattern = "";

  @Option(
      names = "-r",
      paramLabel = "RATE",
      description = "Send this many messages a second. Default: 1000.")
  private String rate = "1000";

  @Option(names = "--duration", paramLabel = "D", description = "End after this long.")
  private @Nullable String duration;

  @Option(names = "--count", paramLabel = "N", description = "End after this many messages.")
  private @Nullable String count;

  @Mixin private ReportOptions reports = new ReportOptions();
  @Mixin private FleetOptions fleet = new FleetOptions();

  @Override
  public Integer call() {
    UnresolvedRun unresolved = unresolved();
    PrintStream out = fleet.results();
    reports.check(unresolved);
    try (Runner runner = new Runner(fleet.client())) {
      return reports.conclude(runner.run(unresolved), fleet.client().json(), out);
    }
  }

  UnresolvedRun unresolved() {
    String target = fleet.target();
    return fleet
        .translate("tcp://" + address())
        .set("name", "logload")
        .from("-l", "pattern", pattern)
        .from("-r", "rate", rate)
        .set("format", "raw")
        .set("framing", target == null || target.matches("(?i)(tcp|tls):.*") ? "lf" : null)
        .on("zoneless-timestamp")
        .set("count", count)
        .set("duration", duration == null && count == null ? "forever" : duration)
        .unresolved();
  }

  private HostPort address() {
    require(port >= 1 && port <= 0xffff, "-p", "a port is from 1 to 65535");
    return HostArguments.at("-H", host, port);
  }
}
