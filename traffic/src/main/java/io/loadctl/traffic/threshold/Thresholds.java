package io.loadctl.traffic.threshold;

import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.input.BadInputException;
import java.util.LinkedHashSet;
import java.util.List;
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
      if (threshold.measure().isObserved() && spec.getVerifyCount() == 0) {
        throw new BadInputException(
            "--threshold", "\"" + rule + "\" needs an observer at the far end; add --verify");
      }
      if (threshold.measure() == Measure.RATE && threshold.percent() && isUnpaced(spec)) {
        throw new BadInputException(
            "--threshold",
            "\""
                + rule
                + "\" has no plan to be a percentage of under --rate max; give messages a second, like rate>=500k");
      }
    }
  }

  /** The rules of a spec that {@link #check} accepts. */
  public static List<Threshold> of(RunSpec spec) {
    List<Threshold> given =
        spec.getThresholdsList().stream().map(Threshold::parse).distinct().toList();
    Stream<Threshold> defaults =
        defaults(spec).stream()
            .map(Threshold::parse)
            .filter(
                rule ->
                    given.stream()
                        .noneMatch(own -> !own.everyAgent() && own.measure() == rule.measure()));
    return Stream.concat(defaults, given.stream()).toList();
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
    return rules;
  }

  private static boolean isUnpaced(RunSpec spec) {
    return spec.getStreamsCount() > 0
        && spec.getStreamsList().stream()
            .allMatch(stream -> stream.getLoad().getRate().strip().equalsIgnoreCase("max"));
  }
}
