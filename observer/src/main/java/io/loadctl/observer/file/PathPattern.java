package io.loadctl.observer.file;

import io.loadctl.traffic.delivery.DatedNames;
import io.loadctl.traffic.input.BadInputException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;

/** A path in which {@code *} stands for any part of a name, and {@code {date}} for today. */
final class PathPattern {
  /** A server may still be writing yesterday's file. */
  private static final Duration LOOK_BACK = Duration.ofDays(1);

  /**
   * One name of the path.
   *
   * @param parts the text before, between and after its wildcards
   */
  record Name(List<String> parts) {
    boolean isLiteral() {
      return parts.size() == 1;
    }

    boolean matches(String name) {
      String first = parts.get(0);
      if (isLiteral() || !name.startsWith(first)) {
        return name.equals(first);
      }
      int at = first.length();
      for (String part : parts.subList(1, parts.size() - 1)) {
        int found = name.indexOf(part, at);
        if (found < 0) {
          return false;
        }
        at = found + part.length();
      }
      String last = parts.get(parts.size() - 1);
      return name.length() - last.length() >= at && name.endsWith(last);
    }
  }

  private final Path path;
  private final boolean literal;
  private final InstantSource clock;
  private final Duration lookBack;
  private Instant expandedHour = Instant.MIN;
  private List<List<Name>> expanded = List.of();

  private PathPattern(Path path, boolean literal, InstantSource clock, Duration lookBack) {
    this.lookBack = lookBack;
    this.path = path;
    this.literal = literal;
    this.clock = clock;
  }

  static PathPattern literal(Path path) {
    return new PathPattern(path, true, InstantSource.fixed(Instant.EPOCH), LOOK_BACK);
  }

  /** A path that exists as it is written has no special characters. */
  static PathPattern of(Path path, InstantSource clock) {
    String text = path.toString();
    if (Files.exists(path) || !isSpecial(text)) {
      return literal(path);
    }
    if (DatedNames.changesWithinAnHour(text)) {
      throw new BadInputException(
          "--verify", "the date in \"" + text + "\" has minutes or seconds; write * for those");
    }
    return new PathPattern(path, false, clock, LOOK_BACK);
  }

  /** The same, with every date from then until now. */
  static PathPattern since(Path path, Instant since) {
    InstantSource clock = InstantSource.system();
    Duration lookBack = Duration.between(since, clock.instant()).plus(LOOK_BACK);
    return new PathPattern(path, of(path, clock).literal, clock, lookBack);
  }

  private static boolean isSpecial(String text) {
    return text.contains("*") || DatedNames.hasDate(text);
  }

  boolean isLiteral() {
    return literal;
  }

  /** Where the names of {@link #paths} start: the root, or the working directory. */
  Path start() {
    return path.isAbsolute() ? path.getRoot() : Path.of("").toAbsolutePath();
  }

  /** The path up to its first name that is not literal. */
  Path fixedPart() {
    Path fixed = start();
    for (Path name : path) {
      if (!literal && (name.toString().contains("*") || name.toString().contains("{date"))) {
        break;
      }
      fixed = fixed.resolve(name);
    }
    return fixed;
  }

  /** The path with each date that it can have now, name by name. */
  List<List<Name>> paths() {
    Instant hour = clock.instant().truncatedTo(ChronoUnit.HOURS);
    if (!hour.equals(expandedHour)) {
      expandedHour = hour;
      expanded =
          literal
              ? List.of(names(path))
              : DatedNames.between(path.toString(), hour.minus(lookBack), hour).stream()
                  .map(dated -> names(Path.of(dated)))
                  .toList();
    }
    return expanded;
  }

  private List<Name> names(Path dated) {
    List<Name> names = new ArrayList<>();
    for (Path name : dated) {
      String text = name.toString();
      names.add(new Name(literal ? List.of(text) : List.of(text.split("\\*", -1))));
    }
    return names;
  }

  @Override
  public String toString() {
    return path.toString();
  }
}
