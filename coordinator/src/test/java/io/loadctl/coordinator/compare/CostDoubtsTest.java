package io.loadctl.coordinator.compare;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunComparison;
import io.loadctl.proto.v1.RunReport;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CostDoubtsTest {
  @ParameterizedTest
  @CsvSource({
    "1000000, 4.3, 100, 1, 'B is the same as A, within 10%'",
    "1000000, 4.8, 100, 1, B against A is inconclusive in CPU per million",
    "1000000, 6, 100, 1, B is worse than A in CPU per million",
    "1000000, 2, 100, 1, B is better than A in CPU per million",
    "5000, 6, 100, 1, B against A is inconclusive in CPU per million",
    "1000000, 4, 150, 1.5, B is worse than A in peak memory and disk per byte"
  })
  void costIsJudgedBeyondWhatOneRunCanResolve(
      long sent, double cpu, long megabytes, double disk, String verdict) {
    assertThat(compare(costing(sent, 4, 100, 1), costing(sent, cpu, megabytes, disk)).getVerdict())
        .isEqualTo(verdict);
  }

  @Test
  void aFewMegabytesOrASizeThatStillChangedDecideNothing() {
    RunReport.Builder b = costing(1_000_000, 4, 9, 2);
    b.getWatchedBuilder(1).setDiskSettled(false);

    assertThat(compare(costing(1_000_000, 4, 5, 1), b).getVerdict())
        .isEqualTo("B against A is inconclusive in peak memory and disk per byte");
  }

  @Test
  void costAtAnotherPlannedRateIsNotJudged() {
    RunReport.Builder a = costing(1_000_000, 4, 100, 1).setDurationS(10);
    RunReport.Builder b = costing(1_000_000, 8, 100, 1).setDurationS(100);
    a.getTotalsBuilder().setPlanned(1_000_000);
    b.getTotalsBuilder().setPlanned(1_000_000);

    assertThat(compare(a, b).getOutcome()).isEqualTo("inconclusive");
  }

  @Test
  void aRunThatWatchedNothingIsNotTheSame() {
    RunComparison result =
        compare(costing(1000, 4, 100, 1), costing(1000, 4, 100, 1).clearWatched());

    assertThat(result.getIncomplete()).isTrue();
    assertThat(result.getVerdict()).endsWith("B did not watch it");
  }

  private static RunComparison compare(RunReport.Builder a, RunReport.Builder b) {
    return Comparisons.of(a.build(), b.build(), 10);
  }

  static RunReport.Builder costing(long sent, double cpu, long megabytes, double disk) {
    RunReport.Builder run = ComparisonsTest.run(1000, 0, 100);
    run.getTotalsBuilder().setSent(sent).setBytes(200 * sent);
    run.addWatchedBuilder()
        .setWhat("pid:1")
        .setCpuSPerMillion(cpu)
        .setPeakMemoryBytes(megabytes * 1_000_000);
    run.addWatchedBuilder().setWhat("disk:/s").setDiskPerByte(disk).setDiskSettled(true);
    return run;
  }
}
