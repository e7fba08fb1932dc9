package io.loadctl.cli;

import io.loadctl.cli.start.HelpByTopic;
import io.loadctl.proto.Versions;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import picocli.CommandLine;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;

/** The table of commands. They are named as text, so that a call loads only the one it needs. */
public final class Commands {
  private static final Map<String, String> CLASSES = new LinkedHashMap<>();

  static {
    CLASSES.put("start", "start.StartCommand");
    CLASSES.put("verify", "check.VerifyCommand");
    CLASSES.put("capacity", "capacity.CapacityCommand");
    CLASSES.put("ab", "experiment.AbCommand");
    CLASSES.put("probe", "probe.ProbeCommand");
    CLASSES.put("preview", "preview.PreviewCommand");
    CLASSES.put("presets", "preview.PresetsCommand");
    CLASSES.put("learn", "learn.LearnCommand");
    CLASSES.put("status", "operate.StatusCommand");
    CLASSES.put("wait", "operate.WaitCommand");
    CLASSES.put("stop", "operate.StopCommand");
    CLASSES.put("adjust", "operate.AdjustCommand");
    CLASSES.put("report", "operate.ReportCommand");
    CLASSES.put("runs", "operate.RunsCommand");
    CLASSES.put("agents", "operate.AgentsCommand");
    CLASSES.put("sinks", "operate.SinksCommand");
    CLASSES.put("compare", "compare.CompareCommand");
    CLASSES.put("schedule", "schedule.ScheduleCommand");
    CLASSES.put("credentials", "credentials.CredentialsCommand");
    CLASSES.put("coordinator", "serve.CoordinatorCommand");
    CLASSES.put("agent", "serve.AgentCommand");
    CLASSES.put("sink", "serve.SinkCommand");
    CLASSES.put("routes", "routes.RoutesCommand");
    CLASSES.put("loggen", "imitate.LoggenCommand");
    CLASSES.put("logload", "imitate.LogloadCommand");
    CLASSES.put("lumbersexual", "imitate.LumbersexualCommand");
    CLASSES.put("schema", "scenario.SchemaCommand");
    CLASSES.put("completion", "manual.CompletionCommand");
    CLASSES.put("manual", "manual.ManualCommand");
  }

  private Commands() {}

  /** The whole tree, for help, completion and the manual page. */
  public static CommandLine all() {
    return tree(List.copyOf(CLASSES.keySet()));
  }

  /** As much of the tree as a call with this first argument needs. */
  static CommandLine needed(String first) {
    return CLASSES.containsKey(first) ? tree(List.of(first)) : all();
  }

  private static CommandLine tree(List<String> names) {
    CommandSpec root =
        CommandSpec.create().name("loadctl").version("loadctl " + Versions.release());
    root.addOption(
        OptionSpec.builder("-V", "--version")
            .versionHelp(true)
            .description("Show the version.")
            .build());
    root.usageMessage()
        .description("Sends exact, verified load to log pipelines, from one machine or a fleet.")
        .footer(
            "  logger        Write to the system log, as logger(1) does.",
            "%nExamples:",
            "  loadctl start --agents 40 --rate 200000",
            "  loadctl start --target tcp://logs:514 --rate 50k --duration 1m",
            "  loadctl start --help",
            "%nExit codes: 0 passed, 1 could not run or failed, 2 bad input, 3 missed a threshold, 130 interrupted.");
    CommandLine tree = new CommandLine(root);
    for (String name : names) {
      try {
        tree.addSubcommand(
            name, new CommandLine(Class.forName("io.loadctl.cli." + CLASSES.get(name))));
      } catch (ClassNotFoundException e) {
        throw new IllegalStateException("the table names no class for " + name, e);
      }
    }
    addHelp(tree);
    // Users' text stays text: picocli would otherwise expand ${...} and @FILE in it.
    return tree.registerConverter(Duration.class, Commands::duration)
        .setInterpolateVariables(false)
        .setExpandAtFiles(false)
        .setHelpFactory(WholeWordsHelp::new)
        .setUsageHelpWidth(100)
        .setUsageHelpLongOptionsMaxWidth(28)
        .setCaseInsensitiveEnumValuesAllowed(true);
  }

  private static void addHelp(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    if (spec.findOption("--help") == null) {
      String[] names =
          spec.findOption('h') == null ? new String[] {"-h", "--help"} : new String[] {"--help"};
      spec.addOption(
          OptionSpec.builder(names).usageHelp(true).description("Show this help.").build());
    }
    spec.usageMessage().abbreviateSynopsis(true).sortOptions(false);
    HelpByTopic.apply(command);
    command.getSubcommands().values().forEach(Commands::addHelp);
  }

  private static Duration duration(String text) {
    try {
      return Durations.parse(text);
    } catch (BadInputException e) {
      throw new CommandLine.TypeConversionException(e.problem());
    }
  }
}
