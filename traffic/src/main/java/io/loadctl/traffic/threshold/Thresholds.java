package io.loadctl.traffic.threshold;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Drills;
import io.loadctl.traffic.delivery.NamedPlace;
import io.loadctl.traffic.delivery.NamedPlaces;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.query.Queries;
import io.loadctl.traffic.query.Query;
import io.loadctl.traffic.watch.WatchTarget;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/** Which rules hold for a run: the user's, and each default that none of them replaces. */
public final class Thresholds {
  private static final int MOST = 100;

  private Thresholds() {}

  /** Refuses a rule that is malformed or that this run could never measure. */
  public static void check(RunSpec spec) {
    if (spec.getThresholdsCount() > MOST) {
      throw new BadInputException("--threshold", "a run has at most " + MOST + " thresholds");
    }
    for (String rule : spec.getThresholdsList()) {
      Threshold threshold = BadInputException.at("--threshold", () -> Threshold.parse(rule));
      Optional<String> obstacle = obstacle(threshold, spec);
      if (obstacle.isPresent()) {
        throw new BadInputException("--threshold", "\"" + rule + "\" " + obstacle.get());
      }
    }
  }

  private static Optional<String> obstacle(Threshold rule, RunSpec spec) {
    Measure measure = rule.measure();
    List<String> streams = spec.getStreamsList().stream().map(StreamSpec::getName).toList();
    String stream = rule.scope().stream();
    if (stream != null && !streams.contains(stream)) {
      return Optional.of("has an " + Suggestions.unknown("stream", stream, streams));
    }
    if (measure.isObserved() && !Place.isObserved(spec)) {
      return Optional.of(
          spec.getVerifyCount() == 0
              ? "needs an observer at the far end; add --verify"
              : "cannot be judged under --verify later; give it to loadctl verify");
    }
    if (measure.isOfQuery() && !Queries.names(spec).contains(rule.series())) {
      return Optional.of("needs a query of that name; add --query " + rule.series());
    }
    List<NamedPlace> places = NamedPlaces.of(spec);
    List<String> names = places.stream().map(NamedPlace::name).toList();
    String named = rule.scope().place();
    if (named != null && !names.contains(named)) {
      return Optional.of("has an " + Suggestions.unknown("place", named, names));
    }
    if (measure == Measure.UNWANTED && spec.getExpectCount() == 0) {
      return Optional.of("counts what a place gets outside its --expect; add that");
    }
    if (measure == Measure.FORBIDDEN && spec.getForbidCount() == 0) {
      return Optional.of("counts what matches --forbid; add that");
    }
    if (measure == Measure.UNMATCHED && spec.getRequireCount() == 0) {
      return Optional.of("counts what does not match --require; add that");
    }
    if (measure == Measure.RATE && rule.percent() && isUnpaced(spec)) {
      return Optional.of(
          "has no plan to be a percentage of under --rate max; give messages a second, like rate>=500k");
    }
    if (measure == Measure.DISK_PER_BYTE
        && spec.getWatchList().stream().noneMatch(WatchTarget::isDisk)) {
      return Optional.of("needs a folder that is sampled; add --watch disk:PATH");
    }
    if (measure.isSampled() && spec.getWatchCount() == 0) {
      return Optional.of("needs something that is sampled; add --watch");
    }
    for (NamedPlace place : places) {
      if (measure.needsArrivalTimes()
          && rule.scope().hasPlace(place.name())
          && !Place.parse(place.where()).traits().showsOutages()) {
        return Optional.of(
            "needs the times at which messages arrive, which %s does not give; verify with a sink or a file"
                .formatted(place.name()));
      }
    }
    return Optional.empty();
  }

  /** The rules of a spec that {@link #check} accepts, defaults first. */
  public static List<Threshold> of(RunSpec spec) {
    return Stream.concat(defaults(spec).stream(), given(spec).stream()).toList();
  }

  public static List<Threshold> given(RunSpec spec) {
    return spec.getThresholdsList().stream().map(Threshold::parse).distinct().toList();
  }

  /** The defaults that are in force. */
  public static List<Threshold> defaults(RunSpec spec) {
    return spec.getNoThresholds() ? List.of() : notReplaced(spec, "rate>=99%");
  }

  /** Rules for the problems that {@code --no-thresholds} leaves unjudged: any shortfall is one. */
  public static List<Threshold> dropped(RunSpec spec) {
    return spec.getNoThresholds() ? notReplaced(spec, "rate>=100%") : List.of();
  }

  private static List<Threshold> notReplaced(RunSpec spec, String rateRule) {
    List<Threshold> given = given(spec);
    return allDefaults(spec, rateRule).stream()
        .map(Threshold::parse)
        .filter(rule -> given.stream().noneMatch(own -> replaces(own, rule)))
        .map(rule -> rule.excepting(exempt(given, rule.measure())))
        .toList();
  }

  private static boolean replaces(Threshold own, Threshold byDefault) {
    Measure measure = byDefault.measure();
    return !own.everyAgent()
        && !own.isScoped()
        && own.series().equals(byDefault.series())
        && (own.measure() == measure
            || (own.measure() == Measure.UNKNOWN && measure == Measure.UNACCOUNTED)
            || (own.measure().needsArrivalTimes() && measure == Measure.SILENCE));
  }

  /**
   * The messages that have a rule of their own, and so are left out of the default. What was not
   * sent is known only by stream, so there a rule on a priority exempts nothing.
   */
  private static List<MessageFilter> exempt(List<Threshold> given, Measure measure) {
    return given.stream()
        .filter(own -> own.isScoped() && !own.everyAgent())
        .filter(
            own ->
                own.measure() == measure
                    || (own.measure() == Measure.RECEIVED
                        && measure == Measure.LOSS
                        && !own.scope().withoutPlace().isAll())
                    || (own.measure().needsArrivalTimes() && measure == Measure.SILENCE))
        .map(Threshold::scope)
        .filter(scope -> measure.isObserved() || !scope.isByPriority())
        .distinct()
        .toList();
  }

  private static List<String> allDefaults(RunSpec spec, String rateRule) {
    // With no plan to fall short of, a target that stalls must still fail the run.
    List<String> rules = new ArrayList<>(List.of(isUnpaced(spec) ? "sent>0" : rateRule));
    if (!Place.isObserved(spec)) {
      rules.addAll(List.of("failed==0", "unknown==0"));
      return rules;
    }
    rules.addAll(List.of("loss==0", "failed==0", "unaccounted==0"));
    if (spec.getExpectCount() > 0) {
      rules.add("unwanted==0");
    }
    if (!expectsChangedText(spec)) {
      rules.add("corrupt==0");
    }
    // A drill causes an outage on purpose, and the retries that follow it.
    if (!Drills.isDrill(spec)) {
      rules.addAll(List.of("duplicates==0", "silence==0s"));
    }
    if (spec.getForbidCount() > 0) {
      rules.add("forbidden==0");
    }
    if (spec.getRequireCount() > 0) {
      rules.add("unmatched==0");
    }
    for (String entry : spec.getQueriesList()) {
      Query query = Query.parse(entry);
      rules.add("query." + query.name() + ".failed==0");
      if (query.kind() != Query.Kind.OWN) {
        rules.add("query." + query.name() + ".wrong==0");
      }
    }
    return rules;
  }

  /** Rules on content mean that the pipeline is meant to change the text. */
  public static boolean expectsChangedText(RunSpec spec) {
    return spec.getForbidCount() + spec.getRequireCount() > 0;
  }

  private static boolean isUnpaced(RunSpec spec) {
    return spec.getStreamsCount() > 0
        && spec.getStreamsList().stream()
            .allMatch(stream -> Rate.isMax(stream.getLoad().getRate()));
  }
}
