package io.loadctl.observer;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.delivery.Latencies;
import org.HdrHistogram.Histogram;
import org.junit.jupiter.api.Test;

class OwnBacklogTest {
  private static final long MILLISECOND = 1_000_000;

  private long now = 1_700_000_000_000L * MILLISECOND;
  private final Tallies tallies = Tallies.ofRun("run", () -> now);
  private final Intake intake = tallies.intake();

  @Test
  void whatWaitsForAnObserverThatIsTooSlowIsItsOwnDelay() {
    // Due every 10 ms and read every 30 ms: the last of 100 has waited for 99 x 20 ms.
    long start = now;
    for (int n = 0; n < 100; n++) {
      read(n, start + n * 10 * MILLISECOND, 30);
    }

    assertThat(longestOwnDelayMs()).isBetween(1970L, 1990L);
  }

  @Test
  void aSlowPipelineIsNotTheDelayOfAnObserverThatRests() {
    for (int n = 0; n < 100; n++) {
      read(n, now - 3000 * MILLISECOND, 5);
      now += 5 * MILLISECOND;
    }

    assertThat(longestOwnDelayMs()).isZero();
  }

  private void read(int sequence, long dueNanos, long takesMs) {
    byte[] line = Arrivals.stamped("text ", "run", false, dueNanos, sequence).getBytes(US_ASCII);
    intake.begin();
    intake.accept(line, 0, line.length);
    now += takesMs * MILLISECOND;
    intake.end(line.length);
  }

  private long longestOwnDelayMs() {
    SightingTotals.Builder totals =
        tallies.runs().values().iterator().next().reportChanges(true, senders -> {}, seconds -> {});
    Histogram micros = new Histogram(2);
    Latencies.add(micros, totals.getOwnDelayMicros());
    assertThat(micros.getTotalCount()).isEqualTo(100);
    return micros.getMaxValue() / 1000;
  }
}
