package io.loadctl.cli.experiment;

import static io.loadctl.traffic.input.BadInputException.require;

import io.loadctl.cli.start.UnresolvedRun;
import io.loadctl.coordinator.compare.Comparisons;
import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Makes the spec of each run from the user's two. */
final class SideSpecs {
  /** The keys of start that make no sense in an experiment. */
  static final Set<String> REFUSED = Set.of("baseline", "abort-on-fail");

  private final UnresolvedRun a;
  private final UnresolvedRun b;
  private final double tolerancePercent;
  private final Optional<Long> givenSeed;

  /** Refuses a mistake in either, before any load is sent. */
  SideSpecs(UnresolvedRun a, UnresolvedRun b) {
    this.a = a;
    this.b = b;
    tolerancePercent =
        shared("--tolerance", RunSpec::hasTolerancePercent, RunSpec::getTolerancePercent)
            .orElse(Comparisons.DEFAULT_TOLERANCE_PERCENT);
    givenSeed = shared("--seed", RunSpec::hasSeed, RunSpec::getSeed);
    for (Side side : Side.values()) {
      RunSpec resolved = of(side, 1).withSinkStandIn().resolve();
      require(
          resolved.getBaseline().isEmpty(),
          "--baseline",
          "in ab, side A is the baseline; leave it out");
      require(
          !resolved.getAbortOnFail(),
          "--abort-on-fail",
          "each run goes to its end, so that the sides can be compared");
      require(
          resolved.getStreamsList().stream()
              .map(StreamSpec::getLoad)
              .noneMatch(load -> load.getForever()),
          "--duration",
          "it is the length of one run, so it cannot be forever");
    }
  }

  double tolerancePercent() {
    return tolerancePercent;
  }

  void checkOutputs(List<Path> reports) {
    a.checkOutputs(reports);
    b.checkOutputs(reports);
  }

  /** The seed applies where the user gave none. */
  UnresolvedRun of(Side side, long seed) {
    UnresolvedRun unresolved = side == Side.A ? a : b;
    // Under the scenario's own name, these runs would become the baseline of its nightly ones.
    String name = unresolved.spec().getName().isEmpty() ? "ab" : unresolved.spec().getName();
    return unresolved.with(
        unresolved.spec().toBuilder()
            .setName(name + "-" + side.name().toLowerCase(Locale.ROOT))
            .setSeed(givenSeed.orElse(seed))
            .clearTolerancePercent()
            .build());
  }

  private <T> Optional<T> shared(
      String flag, Predicate<RunSpec> given, Function<RunSpec, T> value) {
    List<T> values = Stream.of(a.spec(), b.spec()).filter(given).map(value).distinct().toList();
    require(
        values.size() <= 1,
        flag,
        "the two scenarios differ in it; give the flag, which applies to both");
    return values.stream().findFirst();
  }
}
