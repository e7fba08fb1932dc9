package io.loadctl.traffic.spec;

import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;

/** The table of everything that users can set in a run, in the order in which help shows it. */
public final class SpecKeys {
  /** Keys that help shows under one heading. */
  public record Topic(String title, List<SpecKey> keys) {}

  public static final List<Topic> TOPICS =
      List.of(
          new Topic("Agents", FleetKeys.ALL),
          new Topic("Rate and length", LoadKeys.ALL),
          new Topic("Messages", MessageKeys.ALL),
          new Topic("Targets and connections", TargetKeys.ALL),
          new Topic("Verifying and drills", VerifyKeys.ALL),
          new Topic("Search load", QueryKeys.ALL),
          new Topic("The target's cost", WatchKeys.ALL),
          new Topic("Passing and failing", VerdictKeys.ALL));

  public static final List<SpecKey> ALL =
      TOPICS.stream().flatMap(topic -> topic.keys().stream()).toList();

  /** Keys that are alternatives: one that is set later replaces the others. */
  static final List<List<String>> ALTERNATIVES =
      List.of(
          List.of("rate", "rate-per-agent", "shape", "shape-file", "timing"),
          List.of("pattern", "preset", "replay"));

  private static final Map<String, SpecKey> BY_SPELLING = new LinkedHashMap<>();

  static {
    ALL.forEach(key -> spellings(key).forEach(spelling -> BY_SPELLING.put(spelling, key)));
  }

  private SpecKeys() {}

  /**
   * Finds a key in any letter case, with dashes or underscores.
   *
   * @param others further names that the caller knows, to suggest for an unknown one
   */
  public static SpecKey named(String name, String... others) {
    SpecKey key = BY_SPELLING.get(name.strip().toLowerCase(Locale.ROOT).replace('_', '-'));
    if (key != null) {
      return key;
    }
    if (name.strip().equalsIgnoreCase("at")) {
      throw new BadInputException(
          "a command can be given only as --at on the command line of start, so that no file or request runs one");
    }
    Stream<String> known = Stream.concat(BY_SPELLING.keySet().stream(), Stream.of(others));
    throw new BadInputException(Suggestions.nearest("key", name, known.toList()));
  }

  /** The names that a key has in a scenario: its flags', and for a list the plural too. */
  public static List<String> spellings(SpecKey key) {
    return switch (key.name()) {
      case "shape" -> List.of("shape", "stages");
      case "query" -> List.of("query", "queries");
      case "target" -> List.of("target", "targets");
      case "threshold" -> List.of("threshold", "thresholds");
      default -> key.names();
    };
  }
}
