package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.quota.Plan;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.input.Durations;
import java.util.List;
import java.util.stream.IntStream;

/**
 * What a spec asks of the live figures.
 *
 * @param readsStores stores are read during the run too, and not only after it
 * @param gapBytes how much memory the gaps of one place may take
 */
record LiveSettings(long overdueNanos, boolean readsStores, long gapBytes) {
  /** Reading back a faster load would change the test, so that needs {@code --overdue}. */
  private static final double CANARY_RATE = 1_000;

  /** A run with no end has days to grow in. Any other keeps what it can for its report. */
  private static final long ENDLESS_GAP_BYTES = 4L << 20;

  static LiveSettings of(RunSpec spec) {
    double seconds = spec.hasOverdueS() ? spec.getOverdueS() : Math.max(1, spec.getDrainS());
    boolean endless =
        spec.getStreamsList().stream()
            .anyMatch(stream -> stream.getLoad().getForever() && !stream.getLoad().hasCount());
    return new LiveSettings(
        Durations.ofSeconds(seconds).toNanos(),
        spec.hasOverdueS() || (endless && isSlow(spec)),
        endless ? ENDLESS_GAP_BYTES : Sequences.MEMORY_CAP_BYTES / 2);
  }

  private static boolean isSlow(RunSpec spec) {
    Plan plan = new Plan(spec, List.of());
    return IntStream.range(0, plan.streams()).allMatch(stream -> plan.profile(stream).isPaced())
        && plan.rateOn(Math.max(1, spec.getAgents())) <= CANARY_RATE;
  }
}
