package io.loadctl.traffic.spec;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Drills;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.delivery.SearchHeaders;
import io.loadctl.traffic.delivery.SinkFault;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.message.Contents;
import io.loadctl.traffic.message.MarkerChoice;
import io.loadctl.traffic.message.RunContents;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.query.Queries;
import io.loadctl.traffic.routing.SyslogConf;
import io.loadctl.traffic.threshold.Thresholds;
import java.time.Duration;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ThreadLocalRandom;
import java.util.stream.IntStream;

/** The one place where a spec is checked and gets its defaults, whoever made it. */
public final class Specs {
  public static final int MAX_STREAMS = 64;

  /** A stamp has room for this many holders. */
  private static final int MAX_AGENTS = 65_000;

  private static final int MAX_NAME = 128;
  private static final int MAX_OBSERVERS = 16;

  private Specs() {}

  /**
   * The spec with nothing left open. Resolving it again changes nothing.
   *
   * @throws BadInputException whose place is a flag, after {@code stream NAME} in a named stream
   */
  public static RunSpec resolve(RunSpec given, FileSource files) {
    RunSpec.Builder spec = given.toBuilder();
    checkAgents(given);
    checkName("--name", given.getName());
    require(
        !given.getName().equals("latest"),
        "--name",
        "latest means the newest run; choose another name");
    require(
        Integer.compareUnsigned(given.getThreads(), 1024) <= 0, "--threads", "the limit is 1024");
    if (!given.hasSeed()) {
      // Short enough to type, and to survive JSON readers that have only doubles.
      spec.setSeed(ThreadLocalRandom.current().nextInt(1, 1_000_000_000));
    }
    spec.setBurstS(given.hasBurstS() ? given.getBurstS() : 1);
    FieldChecks.seconds("--burst", spec.getBurstS(), 0.001);
    resolveObservers(spec);
    WatchKeys.check(given);
    resolveStreams(spec, files);
    if (given.hasSyslogConf()) {
      SyslogConf.of(given, files);
    }
    require(
        given.getTolerancePercent() >= 0
            && (!given.hasTolerancePercent() || !given.getBaseline().isEmpty()),
        "--tolerance",
        "it needs --baseline, and cannot be negative");
    Set<String> defaulted = new LinkedHashSet<>(SpecText.ofRunAndOnlyStream(spec.build()).keySet());
    defaulted.removeAll(SpecText.ofRunAndOnlyStream(given).keySet());
    RunSpec resolved = spec.addAllDefaulted(defaulted).build();
    NamedPlaces.of(resolved).forEach(place -> checkExpectation(place, resolved, files));
    checkDrills(resolved);
    Queries.check(resolved, files);
    Thresholds.check(resolved);
    return resolved;
  }

  /** What the user should know before this spec runs. */
  public static List<String> warnings(RunSpec spec, FileSource files) {
    Set<String> warnings = new LinkedHashSet<>();
    spec.getStreamsList()
        .forEach(
            stream ->
                warnings.addAll(
                    Contents.warnings(
                        stream.getContent(), WireResolver.targets(stream.getWire()))));
    warnings.addAll(StreamWarnings.of(spec, files));
    if (spec.hasSyslogConf()) {
      warnings.addAll(SyslogConf.of(spec, files).warnings());
    }
    return List.copyOf(warnings);
  }

  private static void resolveObservers(RunSpec.Builder spec) {
    FieldChecks.atMost("--verify", spec.getVerifyCount(), MAX_OBSERVERS);
    spec.getVerifyList()
        .forEach(entry -> BadInputException.at("--verify", () -> Place.parse(entry)));
    SearchHeaders.parse(spec.getSearch());
    if (Place.isObserved(spec) && !spec.hasDrainS()) {
      // Fluentd flushes, and Fluent Bit looks for new files, every 60 s. Kafka takes up to 70 s to
      // end a transaction that was left open.
      spec.setDrainS(spec.getBuiltinSink() ? 2 : 75);
    }
    SinkFault.check(spec);
    FieldChecks.seconds("--drain", spec.getDrainS(), 0);
    if (spec.hasOverdueS()) {
      FieldChecks.seconds("--overdue", spec.getOverdueS(), 1);
      BadInputException.require(
          Place.isObserved(spec), "--overdue", "it needs --verify, to look for the messages");
    }
    if (spec.getSearch().hasPollS()) {
      FieldChecks.seconds("--search-poll", spec.getSearch().getPollS(), 0.01);
    }
  }

  /** No marker could reach a place that expects none of the run's priorities. */
  private static void checkExpectation(NamedPlace place, RunSpec spec, FileSource files) {
    Expectation expectation = place.expectation();
    if (!expectation.isByPriority() || expectation.isNothing() || spec.getNoMarkerCheck()) {
      return;
    }
    require(
        IntStream.range(0, spec.getStreamsCount())
            .flatMap(stream -> MarkerChoice.priorities(spec, stream, files))
            .anyMatch(expectation::hasPriority),
        "--expect",
        "%s expects %s, which none of the run's first messages matches; send such messages with --priority, or write *.none if it must get nothing"
            .formatted(place.name(), expectation.selector()));
  }

  private static void checkDrills(RunSpec spec) {
    spec.getCommandTimesSList().forEach(seconds -> FieldChecks.seconds("--at", seconds, 0));
    if (!Drills.isDrill(spec)) {
      return;
    }
    Duration load =
        Duration.ofNanos(
            Profiles.all(spec, List.of()).stream()
                .mapToLong(Profile::durationNanos)
                .max()
                .orElseThrow());
    Drills.firstAfter(spec, load)
        .ifPresent(
            late -> {
              throw new BadInputException(
                  late.flag(),
                  "it begins at %s, but the load ends at %s; begin it earlier, or make the run longer"
                      .formatted(Durations.format(late.time()), Durations.format(load)));
            });
  }

  private static void checkAgents(RunSpec spec) {
    require(
        !(spec.hasAgents() && spec.getAllAgents()), "--agents", "give a number or all, not both");
    require(
        !spec.hasAgents() || (spec.getAgents() >= 1 && spec.getAgents() <= MAX_AGENTS),
        "--agents",
        "it must be from 1 to 65,000, or all");
    require(
        spec.getMinAgents() >= 0 && (!spec.hasAgents() || spec.getMinAgents() <= spec.getAgents()),
        "--min-agents",
        "it cannot be more than --agents");
  }

  private static void checkName(String where, String name) {
    require(
        name.length() <= MAX_NAME && name.chars().noneMatch(Character::isISOControl),
        where,
        "a name is one line of at most 128 characters");
  }

  private static void resolveStreams(RunSpec.Builder spec, FileSource files) {
    int streams = spec.getStreamsCount();
    require(streams >= 1 && streams <= MAX_STREAMS, "streams", "a run has from 1 to 64 streams");
    Set<String> names = new HashSet<>();
    RunContents contents = new RunContents(spec.build(), files);
    for (int stream = 0; stream < streams; stream++) {
      String name = spec.getStreams(stream).getName();
      checkName("streams", name);
      require(names.add(name), "streams", "two are named \"" + name + "\"; give each its own name");
      int index = stream;
      Runnable resolve = () -> resolveStream(spec, index, contents, files);
      if (name.isEmpty()) {
        resolve.run();
      } else {
        BadInputException.check("stream " + name, resolve);
      }
    }
  }

  private static void resolveStream(
      RunSpec.Builder spec, int index, RunContents contents, FileSource files) {
    StreamSpec.Builder stream = spec.getStreamsBuilder(index);
    stream.setWire(WireResolver.resolve(stream.getWire()));
    stream.setContent(
        Contents.resolve(stream.getContent(), WireResolver.targets(stream.getWire()), files));
    contents.add(stream.getContent());
    Contents.check(spec.build(), index, files);
    LeadingDigits.check(spec.build(), index, files);
    stream.setLoad(LoadResolver.resolve(spec.build(), index, files));
  }
}
