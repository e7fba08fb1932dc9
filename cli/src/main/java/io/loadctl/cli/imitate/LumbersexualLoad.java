package io.loadctl.cli.imitate;

import static io.loadctl.traffic.input.BadInputException.require;
import static java.util.stream.Collectors.joining;

import io.loadctl.cli.start.Runner;
import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.proto.json.ProtoJson;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.syslog.Facility;
import io.loadctl.traffic.syslog.Level;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The usual mode of lumbersexual, with its flags: random words, across many priorities. */
final class LumbersexualLoad {
  private static final String SYSTEM_WORDS = "/etc/dictionaries-common/words";
  private static final List<String> FACILITIES =
      List.of("authpriv", "cron", "daemon", "ftp", "lpr", "mail", "news", "syslog", "user", "uucp");

  @Option(
      names = {"-m", "--minwords"},
      paramLabel = "N",
      description = "Put at least this many words in a message. Default: 3.")
  private int minWords = 3;

  @Option(
      names = {"-M", "--maxwords"},
      paramLabel = "N",
      description = "Put at most this many words in a message. Default: 20.")
  private int maxWords = 20;

  @Option(
      names = {"-r", "--rate"},
      paramLabel = "N",
      description =
          "Send this many messages a second for each thread; 0 is unlimited. Default: 50.")
  private int rate = 50;

  @Option(
      names = {"-T", "--threads"},
      paramLabel = "N",
      description = "Multiply the rate by this number of threads. Default: twice the cores.")
  private int threads = 2 * Runtime.getRuntime().availableProcessors();

  @Option(
      names = {"-D", "--dictionaryfile"},
      paramLabel = "FILE",
      description =
          "Take the words from this file. Default: " + SYSTEM_WORDS + ", or else built-in ones.")
  private @Nullable String dictionary;

  @Option(
      names = {"-f", "--facilities"},
      split = ",",
      paramLabel = "NAME",
      description = "Also use these facilities. Levels are accepted too.")
  private List<String> moreFacilities = new ArrayList<>();

  @Option(
      names = {"-p", "--priorities"},
      split = ",",
      paramLabel = "NAME",
      description = "Also use these levels. Facilities are accepted too.")
  private List<String> morePriorities = new ArrayList<>();

  /** Answers whether the run took place. Ctrl-C is an ordinary end, as in the original. */
  boolean run(
      TranslatedSettings syslog,
      Duration limit,
      @Nullable String statsdHost,
      FleetOptions fleet,
      LumbersexualOutput output) {
    UnresolvedRun unresolved = unresolved(syslog, limit);
    unresolved.resolve();
    BigDecimal seconds = BigDecimal.valueOf(Durations.seconds(limit)).stripTrailingZeros();
    output.printLine("Timeout: " + seconds.toPlainString());
    output.printLine("Threads: " + threads);
    output.printLine("Rate per thread: " + rate + "/s");
    output.printLine(
        "Total rate: " + totalRate() + (fleet.isPerAgent() ? "/s on each agent" : "/s"));
    output.printLine("Minimum words per message: " + minWords);
    output.printLine("Maximum words per message: " + maxWords);
    if (statsdHost != null) {
      output.printLine("Statsd host: " + statsdHost);
    }
    output.printLine("Running ...");
    try (Runner runner = new Runner(fleet.client()).quiet(true).listen(output::progress)) {
      RunReport report = runner.run(unresolved).report();
      output.ended(report);
      output.document(ProtoJson.write(report));
      return RunEnding.explain(report);
    }
  }

  UnresolvedRun unresolved(TranslatedSettings syslog, Duration limit) {
    require(rate >= 0, "--rate", "it cannot be negative; 0 is unlimited");
    require(threads >= 1, "--threads", "it must be at least 1");
    require(minWords >= 0, "--minwords", "it cannot be negative");
    require(minWords <= maxWords, "--minwords", "it is above --maxwords, which is " + maxWords);
    boolean systemWords = dictionary == null && Files.isReadable(Path.of(SYSTEM_WORDS));
    return syslog
        .set("name", "lumbersexual")
        .set("tag", "(\"lumbersexual-\", randword)")
        .from("--maxwords", "pattern", "words(" + minWords + ", " + maxWords + ")")
        .from("--dictionaryfile", "dictionary", systemWords ? SYSTEM_WORDS : dictionary)
        .set("priority", selector())
        .set("rate", rate == 0 ? "max" : Long.toString(totalRate()))
        .from("--timeout", "duration", limit.isZero() ? "forever" : Durations.format(limit))
        .on("no-thresholds")
        .unresolved();
  }

  private long totalRate() {
    return (long) rate * threads;
  }

  private String selector() {
    Set<Facility> facilities = EnumSet.range(Facility.LOCAL0, Facility.LOCAL6);
    FACILITIES.forEach(name -> facilities.add(Facility.parse(name)));
    Set<Level> levels = EnumSet.range(Level.ALERT, Level.INFO);
    moreFacilities.forEach(name -> add("--facilities", name, facilities, levels));
    morePriorities.forEach(name -> add("--priorities", name, facilities, levels));
    String names = facilities.stream().map(Facility::label).collect(joining(","));
    return levels.stream().map(level -> names + ".=" + level.label()).collect(joining(";"));
  }

  /** The original has its two flags swapped, so its users' scripts may have either kind in each. */
  private static void add(String flag, String name, Set<Facility> facilities, Set<Level> levels) {
    require(!name.strip().matches("\\d+"), flag, "give names, like local7 or debug, not numbers");
    if (Level.find(name).isPresent()) {
      levels.add(Level.parse(name));
    } else if (Facility.find(name).isPresent()) {
      facilities.add(Facility.parse(name));
    } else if (!name.isBlank()) {
      List<String> known =
          Stream.concat(
                  Stream.of(Facility.values()).map(Facility::label),
                  Stream.of(Level.values()).map(Level::label))
              .toList();
      throw new BadInputException(flag, Suggestions.unknown("facility or level", name, known));
    }
  }
}
