package io.loadctl.traffic.threshold;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Suggestions;
import io.loadctl.traffic.profile.Rate;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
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
    if (measure.isObserved() && spec.getVerifyCount() == 0) {
      return Optional.of("needs an observer at the far end; add --verify");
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
    if (measure.isSampled() && spec.getWatchCount() == 0) {
      return Optional.of("needs something that is sampled; add --watch");
    }
    return spec.getVerifyList().stream()
        .filter(
            entry -> measure.needsArrivalTimes() && !Place.parse(entry).traits().hasArrivalTimes())
        .findFirst()
        .map(
            entry ->
                "needs the times at which messages arrive, which "
                    + entry
                    + " does not give; verify with a sink or a file");
  }

  /** The rules of a spec that {@link #check} accepts. */
  public static List<Threshold> of(RunSpec spec) {
    List<Threshold> given =
        spec.getThresholdsList().stream().map(Threshold::parse).distinct().toList();
    // Messages that have a rule of their own on what arrives may be lost on purpose.
    List<Scope> ruled =
        given.stream()
            .filter(own -> own.measure() == Measure.LOSS || own.measure() == Measure.RECEIVED)
            .filter(Threshold::isScoped)
            .map(Threshold::scope)
            .distinct()
            .toList();
    Stream<Threshold> defaults =
        defaults(spec).stream()
            .map(Threshold::parse)
            .filter(rule -> given.stream().noneMatch(own -> replaces(own, rule)))
            .map(rule -> rule.measure() == Measure.LOSS ? rule.excepting(ruled) : rule);
    return Stream.concat(defaults, given.stream()).toList();
  }

  private static boolean replaces(Threshold own, Threshold byDefault) {
    return !own.everyAgent() && !own.isScoped() && own.measure() == byDefault.measure();
  }

  private static Set<String> defaults(RunSpec spec) {
    Set<String> rules = new LinkedHashSet<>();
    if (spec.getNoThresholds()) {
      return rules;
    }
    // With no plan to fall short of, a target that stalls or dies must still fail the run.
    rules.addAll(isUnpaced(spec) ? List.of("sent>0", "failed==0") : List.of("rate>=99%"));
    if (spec.getVerifyCount() > 0) {
      rules.addAll(List.of("loss==0", "failed==0"));
    }
    if (spec.getForbidCount() > 0) {
      rules.add("forbidden==0");
    }
    if (spec.getRequireCount() > 0) {
      rules.add("unmatched==0");
    }
    return rules;
  }

  private static boolean isUnpaced(RunSpec spec) {
    return spec.getStreamsCount() > 0
        && spec.getStreamsList().stream()
            .allMatch(stream -> Rate.isMax(stream.getLoad().getRate()));
  }
}
