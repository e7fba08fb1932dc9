package io.loadctl.cli.capacity;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.proto.v1.LoadSpec;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.traffic.delivery.Place;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.profile.Profiles;
import io.loadctl.traffic.profile.Rate;
import io.loadctl.traffic.threshold.Measure;
import io.loadctl.traffic.threshold.Thresholds;
import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Set;

/** Makes each step's spec from the user's. Several streams keep the proportions of their rates. */
final class StepSpecs {
  /** The keys of start that make no sense in a search. */
  static final Set<String> REFUSED =
      Set.of(
          "rate",
          "rate-per-agent",
          "per-agent",
          "count",
          "shape",
          "shape-file",
          "shape-column",
          "shape-values",
          "timing",
          "speed",
          "baseline",
          "tolerance",
          "abort-on-fail");

  private static final int CONFIRMATION_TIMES = 3;
  private static final double SHORTEST_S = 1;

  private final UnresolvedRun unresolved;
  private final double[] weights;
  private final double stepS;

  StepSpecs(UnresolvedRun unresolved) {
    this.unresolved = unresolved;
    unresolved.spec().getStreamsList().forEach(stream -> check(stream.getLoad()));
    RunSpec resolved = unresolved.withSinkStandIn().resolve();
    require(
        resolved.getBaseline().isEmpty(),
        "--baseline",
        "steps at different rates have no one baseline");
    require(
        !resolved.getAbortOnFail(),
        "--abort-on-fail",
        "each step runs to its end, so that it can drain");
    require(
        Thresholds.of(resolved).stream()
            .noneMatch(rule -> rule.measure() == Measure.RATE && !rule.percent()),
        "--threshold",
        "the rate differs in every step; give it as a percentage, like rate>=99%");
    weights =
        resolved.getStreamsCount() == 1
            ? new double[] {1}
            : Profiles.all(resolved, List.of()).stream().mapToDouble(Profile::peakRate).toArray();
    require(
        Arrays.stream(weights).allMatch(Double::isFinite),
        "--rate",
        "streams need rates in numbers, which give their proportions");
    stepS =
        unresolved.spec().getStreamsList().stream()
            .map(StreamSpec::getLoad)
            .filter(LoadSpec::hasDurationS)
            .mapToDouble(LoadSpec::getDurationS)
            .max()
            .orElse(10);
    require(stepS >= SHORTEST_S, "--duration", "a step takes at least 1s");
  }

  /** A bound of the search in messages a second. */
  double messagesPerSecond(String flag, String text) {
    Rate rate = BadInputException.at(flag, () -> Rate.parse(text));
    require(!rate.isMax() && rate.perSecond() > 0, flag, "give a rate above 0, in numbers");
    double messages = rate.perSecond();
    if (rate.inBytes()) {
      require(weights.length == 1, flag, "with several streams, give messages a second");
      RunSpec.Builder spec = unresolved.spec().toBuilder();
      spec.getStreamsBuilder(0).getLoadBuilder().setRate(text);
      RunSpec resolved = unresolved.with(spec.build()).withSinkStandIn().resolve();
      messages = Profiles.of(resolved, 0, List.of()).peakRate();
    }
    require(
        messages * stepS >= 1,
        flag,
        "a step at this rate would send nothing; raise it or --duration");
    return messages;
  }

  /** {@code drainS} applies where the user gave neither an observer nor a drain time. */
  UnresolvedRun of(RateSearch.Step step, OptionalDouble drainS) {
    RunSpec.Builder spec = unresolved.spec().toBuilder();
    double total = Arrays.stream(weights).sum();
    for (int i = 0; i < weights.length; i++) {
      StreamSpec.Builder stream = spec.getStreamsBuilder(i);
      stream
          .getLoadBuilder()
          .setRate(
              BigDecimal.valueOf(step.rate() * weights[i] / total)
                  .setScale(9, RoundingMode.HALF_UP)
                  .stripTrailingZeros()
                  .toPlainString())
          .setDurationS(stepS * (step.confirmation() ? CONFIRMATION_TIMES : 1));
      if (stream.getContent().hasReplay()) {
        stream.getContentBuilder().setReplayLoop(true);
      }
    }
    if (!Place.isObserved(spec)
        && !spec.hasDrainS()
        && spec.getStreams(0).getWire().getTargetsCount() > 0) {
      drainS.ifPresent(spec::setDrainS);
    }
    return unresolved.with(spec.build());
  }

  private static void check(LoadSpec load) {
    require(load.getStagesCount() == 0, "--shape", "each step holds one rate; use --from and --to");
    require(
        !load.getPerAgent(),
        "--rate-per-agent",
        "capacity tries rates of the whole fleet; use --from and --to");
    require(
        load.getTimetable().isEmpty() && !load.hasSpeed(),
        "--timing",
        "each step holds one rate; use --from and --to");
    require(!load.hasCount(), "--count", "a step is bounded by time; use --duration");
    require(
        !load.getForever(), "--duration", "it is the length of one step, so it cannot be forever");
  }
}
