package io.loadctl.cli.capacity;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import net.jqwik.api.constraints.IntRange;
import org.junit.jupiter.api.Test;

class RateSearchTest {
  private final List<RateSearch.Step> steps = new ArrayList<>();

  @Property(tries = 300, seed = "1")
  void findsAnyLimitWithinItsPrecisionAndItsRangeEvenBehindABuffer(
      @ForAll @IntRange(min = 1000, max = 999_999) int limit,
      @ForAll @IntRange(max = 300) int hiddenPercent) {
    steps.clear();
    RateSearch search =
        run(
            new RateSearch(1000, 1e6, 0.02),
            step -> step.rate() <= limit * (step.confirmation() ? 1 : 1 + hiddenPercent / 100.0));

    assertThat(search.capacity()).isBetween(limit / 1.02, (double) limit);
    assertThat(steps)
        .contains(new RateSearch.Step(search.capacity(), true))
        .hasSizeLessThan(35)
        .allMatch(step -> step.rate() >= 1000 && step.rate() <= 1e6);
  }

  @Test
  void doublesThenBisectsThenConfirms() {
    run(new RateSearch(1000, 1e9, 0.1), step -> step.rate() <= 5000);

    assertThat(steps)
        .extracting(RateSearch.Step::rate)
        .containsExactly(1000.0, 2000.0, 4000.0, 8000.0, 5660.0, 4760.0, 5190.0, 4760.0);
    assertThat(steps).filteredOn(RateSearch.Step::confirmation).hasSize(1);
  }

  @Test
  void stopsAtTheTopOfItsRange() {
    RateSearch search = run(new RateSearch(1000, 2345, 0.02), step -> true);

    assertThat(steps)
        .extracting(RateSearch.Step::rate)
        .containsExactly(1000.0, 2000.0, 2345.0, 2345.0);
    assertThat(search.isConfirmed()).isTrue();
  }

  @Test
  void findsNothingIfNoLongStepPasses() {
    assertThat(run(new RateSearch(1000, 1e6, 0.02), step -> false).capacity()).isZero();
    assertThat(steps).hasSize(1);
    assertThat(run(new RateSearch(1000, 1e6, 0.02), step -> !step.confirmation()).capacity())
        .isZero();
  }

  private RateSearch run(RateSearch search, Predicate<RateSearch.Step> passes) {
    for (Optional<RateSearch.Step> next = search.next();
        next.isPresent() && steps.size() < 100;
        next = search.next()) {
      steps.add(next.get());
      search.record(next.get(), passes.test(next.get()));
    }
    return search;
  }
}
