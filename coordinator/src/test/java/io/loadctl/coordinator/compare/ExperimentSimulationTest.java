package io.loadctl.coordinator.compare;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.proto.v1.RunReport;
import java.util.Optional;
import java.util.Random;
import java.util.function.Predicate;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

/** A thousand experiments each, on runs whose five figures all have noise of their own. */
class ExperimentSimulationTest {
  private final Random random = new Random(1);

  /** A factor on a figure, with a standard deviation of 10%. */
  enum Noise {
    NORMAL(random -> 1 + 0.1 * random.nextGaussian()),
    SKEWED(random -> 0.9 + 0.1 * random.nextExponential()),
    RARE_SPIKES(random -> (random.nextInt(20) == 0 ? 1.45 : 1) + 0.02 * random.nextGaussian());

    private final ToDoubleFunction<Random> factor;

    Noise(ToDoubleFunction<Random> factor) {
      this.factor = factor;
    }
  }

  /** With no tolerance, so that only the intervals hold the false alarms down. */
  @ParameterizedTest
  @EnumSource
  void aSideIsWorseThanItselfInAtMostOneExperimentOfTwenty(Noise noise) {
    assertThat(count(8, 0, noise, 1, result -> result.getJudgement().equals("worse")))
        .isLessThanOrEqualTo(50);
  }

  /** The default of 8 rounds is too few for this much noise. The manual has both figures. */
  @ParameterizedTest
  @EnumSource
  void fourteenRoundsCatchAFifthMoreCpuInNineExperimentsOfTen(Noise noise) {
    assertThat(count(14, 10, noise, 1.2, ExperimentSimulationTest::isCaught))
        .isGreaterThanOrEqualTo(900);
  }

  private static boolean isCaught(ExperimentReport result) {
    return result.getFiguresList().stream()
        .anyMatch(
            figure ->
                figure.getName().equals("cpu_s_per_million")
                    && figure.getJudgement().equals("worse"));
  }

  private long count(
      int rounds,
      double tolerance,
      Noise noise,
      double cpuOfB,
      Predicate<ExperimentReport> wanted) {
    return Stream.generate(() -> experiment(rounds, tolerance, noise, cpuOfB))
        .limit(1000)
        .filter(wanted)
        .count();
  }

  private ExperimentReport experiment(int rounds, double tolerance, Noise noise, double cpuOfB) {
    Experiment experiment = new Experiment("a", "b", rounds, tolerance);
    for (int round = 1; round <= rounds; round++) {
      for (Side side : Experiment.order(round)) {
        experiment.add(round, side, run(noise, side == Side.B ? cpuOfB : 1));
      }
    }
    return experiment.report(Optional.empty());
  }

  private RunReport run(Noise noise, double cpu) {
    RunReport.Builder run = ComparisonsTest.run(noisy(noise, 1000), 0, noisy(noise, 100));
    run.getDeliveryBuilder().getLatencyMsBuilder().setP50(noisy(noise, 10));
    run.addWatchedBuilder()
        .setWhat("pid:1")
        .setCpuSPerMillion(noisy(noise, cpu))
        .setPeakMemoryBytes((long) noisy(noise, 1e8));
    return run.build();
  }

  private double noisy(Noise noise, double value) {
    return value * noise.factor.applyAsDouble(random);
  }
}
