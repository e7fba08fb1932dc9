package io.loadctl.cli.start;

import io.loadctl.cli.client.ClientOptions;
import io.loadctl.cli.exit.ExitCode;
import io.loadctl.cli.routes.RouteCheck;
import io.loadctl.cli.statsd.StatsdReporter;
import io.loadctl.cli.terminal.Plans;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.routing.SyslogConf;
import java.io.PrintStream;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.Callable;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** The main job. */
@Command(
    name = "start",
    description = "Run a load, follow it and print its report.",
    footer = {
      "%nExamples:",
      "  loadctl start --agents 40 --rate 200000",
      "  loadctl start --target tcp://logs:514 --rate 50k --duration 1m --report run.html",
      "  loadctl start --target tcp://logs:514 --verify file:/var/log/messages",
      "  loadctl start nightly.yaml --coordinator fleet:7070 --agents all --detach"
    })
public final class StartCommand implements Callable<Integer> {
  private static final Duration ROUTES_DRAIN = Duration.ofSeconds(5);

  @Mixin private SpecOptions spec = new SpecOptions();
  @Mixin private ReportOptions reports = new ReportOptions();

  @Option(
      names = "--at",
      paramLabel = "'TIME: COMMAND'",
      description =
          "Run a shell command on this host at that time of the run, like '10s: systemctl stop rsyslog'. Repeatable.")
  private List<String> commands = new ArrayList<>();

  @Option(
      names = "--check-routes",
      description = "Check that each file in the --syslog-conf got as many lines as it should.")
  private boolean checkRoutes;

  @Option(
      names = "--statsd",
      paramLabel = "HOST:PORT",
      description = "Send the run's counters to statsd.")
  private @Nullable String statsd;

  @Option(
      names = "--ui",
      description = "Serve the dashboard on loopback, and keep it open until Ctrl-C.")
  private boolean ui;

  @Option(
      names = "--dry-run",
      description = "Send nothing, and only show the agents, targets, messages and bytes.")
  private boolean dryRun;

  @Option(names = "--detach", description = "Start the run on a fleet and print only its id.")
  private boolean detach;

  @Option(
      names = "--replace",
      description = "Stop any run on the fleet that has the same --name, as this one begins.")
  private boolean replace;

  @Option(names = "--quiet", description = "Show no progress.")
  private boolean quiet;

  @Mixin private ClientOptions client = new ClientOptions();

  @Override
  public Integer call() {
    UnresolvedRun given = spec.unresolved();
    check(given);
    List<TimedCommand> timed =
        commands.stream()
            .map(TimedCommand::parse)
            .sorted(Comparator.comparing(TimedCommand::at))
            .toList();
    List<Double> times = timed.stream().map(command -> Durations.seconds(command.at())).toList();
    UnresolvedRun unresolved =
        given.with(given.spec().toBuilder().addAllCommandTimesS(times).build());
    try (Runner runner = new Runner(client).quiet(quiet).at(timed).replace(replace)) {
      if (dryRun) {
        DryRun plan = runner.plan(unresolved);
        System.out.println(client.json() ? plan.json() : plan.text());
      } else if (detach) {
        String id = runner.detach(unresolved);
        System.out.println(client.json() ? "{\"id\": \"" + id + "\"}" : id);
      } else {
        return follow(runner, unresolved);
      }
      return ExitCode.PASSED;
    }
  }

  private void check(UnresolvedRun unresolved) {
    RunSpec given = unresolved.spec();
    reports.check(unresolved);
    if (detach) {
      client.requireFleet("--detach", "");
      if (!commands.isEmpty()) {
        throw new BadInputException(
            "--detach", "--at needs a command that stays; leave one of them out");
      }
      if (reports.isSet() || checkRoutes || statsd != null) {
        throw new BadInputException(
            "--detach",
            "--report, --statsd and --check-routes need a command that stays; loadctl wait takes the first two");
      }
    }
    if (replace) {
      client.requireFleet("--replace", "");
      BadInputException.require(!given.getName().isEmpty(), "--replace", "it needs --name");
    }
    if (ui && client.isFleet()) {
      throw new BadInputException(
          "--ui", "a fleet's dashboard is on its coordinator's --http port");
    }
    if (checkRoutes && !given.hasSyslogConf()) {
      throw new BadInputException("--check-routes", "it needs --syslog-conf FILE");
    }
    if (client.json() && sendsToOurOutput(given)) {
      throw new BadInputException(
          "--json", "the target stdout: writes there too; use --report run.json");
    }
  }

  private int follow(Runner runner, UnresolvedRun unresolved) {
    RouteCheck routes =
        checkRoutes
            ? RouteCheck.before(SyslogConf.of(unresolved.spec(), unresolved.files()))
            : null;
    String dashboard = ui ? runner.coordinator().embedded().orElseThrow().serveDashboard() : null;
    if (dashboard != null) {
      System.err.println("dashboard: " + dashboard);
    }
    Outcome outcome;
    try (StatsdReporter reporter = statsd == null ? null : StatsdReporter.open(statsd)) {
      outcome = (reporter == null ? runner : runner.listen(reporter)).run(unresolved);
    }
    if (routes != null) {
      Duration drain =
          unresolved.spec().hasDrainS()
              ? Durations.ofSeconds(unresolved.spec().getDrainS())
              : ROUTES_DRAIN;
      outcome = new Outcome(routes.after(outcome.report(), drain), outcome.interrupted());
    }
    PrintStream out = sendsToOurOutput(unresolved.spec()) ? System.err : System.out;
    int code = reports.conclude(outcome, client.json(), out);
    runner.changeExample().ifPresent(System.err::println);
    if (dashboard != null && !outcome.interrupted()) {
      System.err.println("The dashboard stays open at " + dashboard + " until Ctrl-C.");
      runner.awaitInterrupt();
    }
    return code;
  }

  private boolean sendsToOurOutput(RunSpec given) {
    return !client.isFleet()
        && Plans.targets(given).stream()
            .anyMatch(url -> url.toLowerCase(Locale.ROOT).startsWith("stdout:"));
  }
}
