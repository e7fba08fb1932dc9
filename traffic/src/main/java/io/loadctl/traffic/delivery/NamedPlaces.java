package io.loadctl.traffic.delivery;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.targets.UrlSecrets;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** Joins a spec's {@code --verify} and {@code --expect}. */
public final class NamedPlaces {
  private NamedPlaces() {}

  /** In the order of the spec. An entry that is repeated counts once, and later is no place. */
  public static List<NamedPlace> of(RunSpec spec) {
    if (spec.getBuiltinSink() && spec.getExpectCount() > 0) {
      throw new BadInputException(
          "--expect", "it needs a --target, and a --verify that names the place");
    }
    Map<String, NamedPlace> places = byName(spec.getVerifyList());
    if (places.values().stream().anyMatch(place -> place.where().equalsIgnoreCase(Place.LATER))) {
      checkLater(spec);
      return List.of();
    }
    List<String> streams = spec.getStreamsList().stream().map(StreamSpec::getName).toList();
    for (String entry : spec.getExpectList()) {
      BadInputException.check("--expect", () -> expect(entry.strip(), places, streams));
    }
    return List.copyOf(places.values());
  }

  private static void checkLater(RunSpec spec) {
    BadInputException.require(
        !Place.isObserved(spec),
        "--verify",
        "later goes alone and has no name; a run that is verified now can be checked later too");
    BadInputException.require(
        spec.getExpectCount() + spec.getForbidCount() + spec.getRequireCount() == 0,
        "--verify later",
        "nothing is observed now; give --expect, --forbid and --require to loadctl verify");
  }

  private static Map<String, NamedPlace> byName(List<String> entries) {
    Map<String, NamedPlace> byName = new LinkedHashMap<>();
    Map<String, NamedPlace> byAddress = new HashMap<>();
    for (String entry : entries) {
      NamedPlace place = BadInputException.at("--verify", () -> NamedPlace.parse(entry));
      if (!place.equals(byName.computeIfAbsent(place.name(), first -> place))) {
        throw new BadInputException(
            "--verify", "two places are named " + place.name() + "; give each its own name");
      }
      if (!place.equals(byAddress.computeIfAbsent(place.where(), first -> place))) {
        throw new BadInputException(
            "--verify", UrlSecrets.hide(place.where()) + " is there under two names; keep one");
      }
    }
    return byName;
  }

  private static void expect(String entry, Map<String, NamedPlace> places, List<String> streams) {
    // Both an address and a selector may have a = of their own: file:/d=1/x.log=*.=err
    NamedPlace place =
        places.values().stream()
            .filter(each -> entry.startsWith(each.name()))
            .filter(each -> entry.substring(each.name().length()).strip().startsWith("="))
            .max(Comparator.comparingInt(each -> each.name().length()))
            .orElseThrow(() -> noSuchPlace(entry, List.copyOf(places.keySet())));
    String selector = entry.substring(entry.indexOf('=', place.name().length()) + 1);
    if (selector.isBlank()) {
      throw new BadInputException(
          "write what %1$s must get, as in '%1$s=*.err'; *.none is nothing"
              .formatted(place.name()));
    }
    if (!place.expectation().selector().isEmpty()) {
      throw new BadInputException(
          place.name() + " has two; write one selector, such as *.err;auth.* or stream:A,B");
    }
    Expectation expectation = Expectation.parse(selector, streams);
    places.put(place.name(), new NamedPlace(place.name(), place.where(), expectation));
  }

  private static BadInputException noSuchPlace(String entry, List<String> names) {
    String name = entry.split("=", 2)[0].strip();
    return new BadInputException(
        names.isEmpty() || !entry.contains("=") || name.contains("*") || name.endsWith(".")
            ? "write NAME=SELECTOR for a place of --verify, as in"
                + " --verify siem=file:siem.log --expect 'siem=*.err'"
            : Suggestions.unknown("place", name, names));
  }
}
