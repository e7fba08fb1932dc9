package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.ComparisonsTest.run;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.loadctl.coordinator.compare.ComparedFigure.Better;
import io.loadctl.coordinator.compare.Experiment.Side;
import io.loadctl.proto.v1.ExperimentFigure;
import io.loadctl.proto.v1.ExperimentReport;
import io.loadctl.proto.v1.ExperimentRun;
import io.loadctl.proto.v1.RunReport;
import java.util.Arrays;
import java.util.Optional;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ExperimentTest {
  private static final IntFunction<RunReport.Builder> STEADY = round -> run(1000, 0, 100);

  /** Student's data on sleep, for which the paired interval is 0.70 to 2.46. */
  @Test
  void theIntervalIsStudentsForPairs() {
    double[] a = {0.7, -1.6, -0.2, -1.2, -0.1, 3.4, 3.7, 0.8, 0.0, 2.0};
    double[] b = {1.9, 0.8, 1.1, 0.1, -0.1, 4.4, 5.5, 1.6, 4.6, 3.4};

    PairedChange plain = new PairedChange(a, b, 0.05);
    PairedChange ratios =
        new PairedChange(
            Arrays.stream(a).map(Math::exp).toArray(),
            Arrays.stream(b).map(Math::exp).toArray(),
            0.05);

    assertThat(plain.lowPercent().orElseThrow() / 100 * 0.75).isCloseTo(0.7001, within(1e-4));
    assertThat(Math.log1p(ratios.highPercent().orElseThrow() / 100))
        .isCloseTo(2.4599, within(1e-4));
    assertThat(ratios.judge(Better.HIGHER, 10)).isEqualTo(Judgement.BETTER);
  }

  @ParameterizedTest
  @CsvSource({
    "105, 1, same, 'B is the same as A, within 10%'",
    "130, 1, worse, B is worse than A in p99",
    "70, 1, better, B is better than A in p99",
    "109, 3, inconclusive, B against A is inconclusive in p99",
    "130, 50, inconclusive, B against A is inconclusive in p99"
  })
  void worseNeedsAClearChangeAndSameANarrowInterval(
      double p99, double noise, String judgement, String verdict) {
    ExperimentReport result = result(8, STEADY, alternating(p99, noise));

    assertThat(result.getJudgement()).isEqualTo(judgement);
    assertThat(result.getVerdict()).isEqualTo(verdict);
  }

  @ParameterizedTest
  @CsvSource({"100, 20", "130, 50"})
  void theEstimatedRoundsDecideItAndHalfOfThemDoNot(double p99, double noise) {
    int needed = figure(result(8, STEADY, alternating(p99, noise)), "p99").getRoundsNeeded();

    assertThat(result(needed + needed % 2, STEADY, alternating(p99, noise)).getJudgement())
        .isNotEqualTo("inconclusive");
    assertThat(result(needed / 4 * 2, STEADY, alternating(p99, noise)).getJudgement())
        .isEqualTo("inconclusive");
  }

  @Test
  void eachFurtherFigureThatVariesWidensTheIntervals() {
    IntFunction<RunReport.Builder> twoVary = round -> run(1000 + round, 0, 100 + round % 2);

    assertThat(figure(result(8, STEADY, twoVary), "p99").getIntervalPercent(1))
        .isGreaterThan(
            figure(result(8, STEADY, round -> run(1000, 0, 100 + round % 2)), "p99")
                .getIntervalPercent(1));
  }

  @Test
  void theWarmUpDoesNotCountAndTheSidesTakeTurnsToBeFirst() {
    ExperimentReport result =
        result(
            4,
            STEADY,
            round -> round == 0 ? run(1, 9, 9000).setPassed(false) : STEADY.apply(round));

    assertThat(result.getJudgement()).isEqualTo("same");
    assertThat(result.getRunsList())
        .map(run -> run.getCounted() ? run.getSide() : "-")
        .containsExactly("-", "-", "A", "B", "B", "A", "A", "B", "B", "A");
  }

  @ParameterizedTest
  @CsvSource({
    "8, 0, 1, completed, inconclusive, B failed in 1 of 8 runs",
    "8, 0, 6, completed, worse, B failed in 6 of 8 runs",
    "8, 8, 8, completed, inconclusive, B failed in 8 of 8 runs; A failed in 8 of 8 runs",
    "8, 2, 0, completed, same, 'B is the same as A, within 10%; A failed in 2 of 8 runs'",
    "8, 1, 0, failed, inconclusive, A failed in 1 of 8 runs; only 7 of 8 rounds count",
    "3, 0, 3, failed, worse, B failed in 3 of 3 runs; only 0 of 3 rounds count"
  })
  void aRunThatFailedIsNeverDroppedInSilence(
      int rounds, int inA, int inB, String state, String judgement, String verdict) {
    ExperimentReport result = result(rounds, failing(inA, state), failing(inB, state));

    assertThat(result.getJudgement()).isEqualTo(judgement);
    assertThat(result.getVerdict()).isEqualTo(verdict);
    assertThat(result.getRunsList()).filteredOn(run -> !run.getPassed()).hasSize(inA + inB);
  }

  @Test
  void lossFromNothingIsWorseAndHasNoPercentage() {
    ExperimentFigure loss = figure(result(8, STEADY, round -> run(1000, 50 + round, 100)), "loss");

    assertThat(loss.getJudgement()).isEqualTo("worse");
    assertThat(loss.hasChangePercent()).isFalse();
    assertThat(loss.getIntervalPercentList()).isEmpty();
  }

  @Test
  void aFigureThatSomeRunsLackIsNotTheSame() {
    ExperimentReport result =
        result(
            8, STEADY, round -> round == 3 ? STEADY.apply(3).clearDelivery() : STEADY.apply(round));

    assertThat(result.getJudgement()).isEqualTo("inconclusive");
    assertThat(figure(result, "loss").getReason())
        .isEqualTo("only 7 of 8 rounds measured it on both sides");
  }

  @Test
  void aRateThatOurOwnAgentsHeldBackIsNotTheTargetsFault() {
    assertThat(
            result(8, STEADY, round -> run(500, 0, 100).setLimitedBy("generator")).getJudgement())
        .isEqualTo("inconclusive");
    assertThat(result(8, STEADY, round -> run(500, 0, 100).setLimitedBy("target")).getJudgement())
        .isEqualTo("worse");
  }

  @Test
  void oneRoundDecidesNothingAndAStoppedRunIsNoFailure() {
    Experiment experiment = new Experiment("a", "b", 8, 10);
    experiment.add(1, Side.A, STEADY.apply(1).build());
    experiment.add(1, Side.B, STEADY.apply(1).build());
    experiment.add(2, Side.B, STEADY.apply(2).setState("stopped").setPassed(false).build());

    ExperimentReport result = experiment.report(Optional.of("it was interrupted"));

    assertThat(result.getVerdict())
        .isEqualTo(
            "B against A is inconclusive in rate, loss, p50 and p99; only 1 of 8 rounds count; it was interrupted");
    assertThat(result.getRunsList())
        .map(ExperimentRun::getCounted)
        .containsExactly(true, true, false);
  }

  private static IntFunction<RunReport.Builder> alternating(double p99, double noise) {
    return round -> run(1000, 0, p99 + (round % 2 == 0 ? noise : -noise));
  }

  private static IntFunction<RunReport.Builder> failing(int rounds, String state) {
    return round ->
        round >= 1 && round <= rounds
            ? STEADY.apply(round).setState(state).setPassed(false)
            : STEADY.apply(round);
  }

  private static ExperimentReport result(
      int rounds, IntFunction<RunReport.Builder> a, IntFunction<RunReport.Builder> b) {
    Experiment experiment = new Experiment("a", "b", rounds, 10);
    for (int round = Experiment.WARM_UP; round <= rounds; round++) {
      for (Side side : Experiment.order(round)) {
        experiment.add(round, side, (side == Side.A ? a : b).apply(round).build());
      }
    }
    return experiment.report(Optional.empty());
  }

  private static ExperimentFigure figure(ExperimentReport result, String name) {
    return result.getFiguresList().stream()
        .filter(figure -> figure.getName().equals(name))
        .findFirst()
        .orElseThrow();
  }
}
