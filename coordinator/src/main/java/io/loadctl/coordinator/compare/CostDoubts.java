package io.loadctl.coordinator.compare;

import static io.loadctl.coordinator.compare.Comparisons.figure;

import io.loadctl.proto.v1.MeasureChange;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.threshold.Measure;

/** Takes a judgement of cost back where one run of each side cannot support it. */
final class CostDoubts {
  /** The cost of the same work varies by about this much between two runs. */
  private static final double NOISE_PERCENT = 25;

  /** Threads that end, and all of a process in an older report, are known to two ticks. */
  private static final double LEAST_CPU_S = 0.02;

  /** A queue or an allocator's arena moves a small process by this much. */
  private static final double LEAST_MEMORY_BYTES = 10e6;

  /** Files grow in blocks, and each new one takes a whole block. */
  private static final double LEAST_DISK_BYTES = 100e3;

  private CostDoubts() {}

  static void reconsider(MeasureChange.Builder change, Measure cost, RunReport a, RunReport b) {
    if (Judgement.SAME.isOf(change)) {
      return;
    }
    double resolution = Math.max(Math.abs(change.getA()) * NOISE_PERCENT / 100, least(cost, a, b));
    if (OtherCauses.plansDiffer(a, b)) {
      OtherCauses.set(
          change,
          Judgement.INCONCLUSIVE,
          "cost depends on the rate, and they planned different rates");
    } else if (cost == Measure.DISK_PER_BYTE && (isUnsettled(a) || isUnsettled(b))) {
      OtherCauses.set(change, Judgement.INCONCLUSIVE, "the size had not settled");
    } else if (Math.abs(change.getB() - change.getA()) <= resolution) {
      OtherCauses.set(
          change,
          Judgement.INCONCLUSIVE,
          "single runs can differ by "
              + figure(resolution, change.getUnit())
              + "; loadctl ab can decide it");
    }
  }

  static boolean isUnsettled(RunReport run) {
    return run.getWatchedList().stream()
        .filter(Watched::hasDiskSettled)
        .anyMatch(folder -> !folder.getDiskSettled());
  }

  /** In the figure's unit, for the shorter run. */
  private static double least(Measure cost, RunReport a, RunReport b) {
    long sent = Math.max(1, Math.min(a.getTotals().getSent(), b.getTotals().getSent()));
    long bytes = Math.max(1, Math.min(a.getTotals().getBytes(), b.getTotals().getBytes()));
    return switch (cost) {
      case CPU_PER_MILLION -> LEAST_CPU_S * 1e6 / (double) sent;
      case DISK_PER_BYTE -> LEAST_DISK_BYTES / (double) bytes;
      default -> LEAST_MEMORY_BYTES;
    };
  }
}
