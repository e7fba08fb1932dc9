package io.loadctl.cli.imitate;

import static io.loadctl.cli.imitate.FlagChecks.warnIf;
import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.spec.Specs;
import java.io.IOException;
import java.io.PrintStream;
import java.time.Instant;
import java.util.Locale;
import java.util.OptionalLong;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.IModelTransformer;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Option;

/**
 * {@code loadctl loggen}. Each of loggen's connections has its own rate, count and sequence, so
 * each becomes a stream of the run.
 */
@Command(
    name = "loggen",
    description = "Send numbered syslog messages, with the flags of syslog-ng's loggen.",
    modelTransformer = LoggenCommand.LastFlagWins.class,
    footer = {
      "%nExamples:",
      "  loadctl loggen -i -S -r 5000 -I 60 --active-connections 4 logs 514",
      "  loadctl loggen -i -D -r 200000 logs 514 --agents 40 --coordinator fleet:7070"
    })
public final class LoggenCommand implements Callable<Integer> {
  private static final int DEFAULT_SECONDS = 10;

  @Mixin private LoggenTarget target = new LoggenTarget();

  @Option(
      names = {"-r", "--rate"},
      paramLabel = "N",
      description = "Send this many messages a second on each active connection. Default: 1000.")
  private long rate = 1000;

  @Option(
      names = {"-I", "--interval"},
      paramLabel = "SECONDS",
      description = "End after this long. Default: 10.")
  private @Nullable Integer interval;

  @Option(
      names = {"-n", "--number"},
      paramLabel = "N",
      description =
          "End after this many messages on each active connection, instead of after a time.")
  private long number;

  @Option(
      names = {"-T", "--permanent"},
      description = "Send with no time limit.")
  private boolean permanent;

  @Option(
      names = "--active-connections",
      paramLabel = "N",
      description = "Send on this many connections. Default: 1.")
  private int active = 1;

  @Option(
      names = "--idle-connections",
      paramLabel = "N",
      description = "Also open this many connections that send nothing.")
  private int idle;

  @Mixin private LoggenMessage message = new LoggenMessage();
  @Mixin private LoggenFile file = new LoggenFile();
  @Mixin private LoggenOutput output = new LoggenOutput();

  @Option(names = "--debug", description = "Also show the run's id, plan and progress.")
  private boolean debug;

  @Mixin private FleetOptions fleet = new FleetOptions();

  @Option(
      names = {"--help-all", "--help-socket-plugin", "--help-ssl-plugin", "--help-file-reader"},
      usageHelp = true,
      hidden = true)
  @SuppressWarnings("UnusedVariable") // picocli acts on it.
  private boolean help;

  /** Scripts add flags to a common line, and loggen takes the last of each. */
  static final class LastFlagWins implements IModelTransformer {
    @Override
    public CommandSpec transform(CommandSpec command) {
      command.parser().overwrittenOptionsAllowed(true);
      return command;
    }
  }

  @Override
  public Integer call() throws IOException {
    PrintStream out = fleet.results();
    UnresolvedRun unresolved = unresolved();
    boolean json = fleet.client().json();
    try (Runner runner = new Runner(fleet.client()).quiet(!debug).listen(output::progress)) {
      if (!json) {
        output.begin(out);
      }
      RunReport report = runner.run(unresolved).report();
      boolean tookPlace = RunEnding.explain(report);
      if (tookPlace || report.getTotals().getSent() > 0) {
        output.ended(report);
      }
      if (json) {
        out.println(ProtoJson.write(report));
      }
      return tookPlace ? ExitCode.PASSED : ExitCode.FAILED;
    }
  }

  private UnresolvedRun unresolved() throws IOException {
    check();
    int streams = active <= Specs.MAX_STREAMS ? active : 1;
    int connections = active / streams;
    String url = target.url(fleet.target());
    long runId = Instant.now().getEpochSecond();
    TranslatedSettings settings =
        target
            .configure(fleet.translate(url))
            .set("name", "loggen")
            .set("format", "raw")
            .from("--rate", "rate", Long.toString(rate * connections))
            .from("--number", "count", number == 0 ? null : Long.toString(number * connections))
            .from("--interval", "duration", duration())
            .from("--active-connections", "connections", Integer.toString(connections))
            .set("idle-connections", idle == 0 ? null : Integer.toString(idle))
            .on("no-thresholds");
    if (file.isGiven()) {
      message.configureReplay(settings, url, file.isParsed());
      file.configure(settings, message.isRfc5424(), connections > 1);
    } else {
      message.configure(settings, url, runId);
    }
    UnresolvedRun first = settings.unresolved();
    OptionalLong lines = file.linesToSend(first);
    RunSpec.Builder run = first.spec().toBuilder().clearStreams();
    for (int thread = 0; thread < streams; thread++) {
      StreamSpec.Builder stream = first.spec().getStreams(0).toBuilder();
      if (lines.isPresent() && (number == 0 || number > lines.getAsLong())) {
        stream.getLoadBuilder().setCount(lines.getAsLong() * connections);
      }
      if (streams > 1) {
        stream.setName(String.format(Locale.ROOT, "thread-%04d", thread));
      }
      if (thread > 0) {
        stream.getWireBuilder().clearIdleConnections();
      }
      if (!file.isGiven()) {
        stream.getContentBuilder().setPattern(message.pattern(url, runId, thread));
      }
      run.addStreams(stream);
    }
    UnresolvedRun all = first.with(run.build());
    all.resolve();
    return all;
  }

  private void check() {
    require(rate >= 1 && rate <= Integer.MAX_VALUE, "--rate", "give 1 to 2147483647");
    require(number >= 0 && number <= Integer.MAX_VALUE, "--number", "give 0 to 2147483647");
    require(interval == null || interval >= 1, "--interval", "give 1 or more; -T has no end");
    require(active >= 1, "--active-connections", "it must be at least 1");
    require(idle >= 0, "--idle-connections", "it cannot be negative");
    file.check();
    warnIf(
        interval != null && !permanent && number > interval * rate,
        "-n overrides -I, so the run takes longer than " + interval + " s");
    warnIf(
        active > Specs.MAX_STREAMS,
        "more than "
            + Specs.MAX_STREAMS
            + " active connections share one sequence of messages, as thread 0000");
  }

  private @Nullable String duration() {
    if (number > 0) {
      return null;
    }
    return permanent ? "forever" : (interval == null ? DEFAULT_SECONDS : interval) + "s";
  }
}
