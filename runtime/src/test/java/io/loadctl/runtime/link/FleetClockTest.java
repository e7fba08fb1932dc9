package io.loadctl.runtime.link;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Pong;
import org.junit.jupiter.api.Test;

class FleetClockTest {
  private static final long WALL_AHEAD = 1_000_000;

  private long monotonic;
  private final FleetClock clock = new FleetClock(() -> monotonic, () -> monotonic + WALL_AHEAD);

  private void ping(long fleetAheadOfWall, long there, long back) {
    long sentAt = clock.ping().getSentAtNanos();
    monotonic += there + back;
    clock.observe(
        Pong.newBuilder()
            .setSentAtNanos(sentAt)
            .setFleetNanos(sentAt + there + WALL_AHEAD + fleetAheadOfWall)
            .build());
  }

  @Test
  void theQuickestOfTheRecentPingsDecides() {
    ping(5000, 900, 100);
    ping(5000, 10, 10);
    ping(5000, 100, 700);

    assertThat(clock.offsetNanos()).isEqualTo(5000);
    assertThat(clock.uncertaintyNanos()).isEqualTo(10);
    assertThat(clock.toMonotonic(clock.nowNanos())).isEqualTo(monotonic);
  }

  @Test
  void aWallClockThatAgreesWithThePingsIsTrustedOverALopsidedRoundTrip() {
    ping(0, 900, 100);

    assertThat(clock.offsetNanos()).isZero();
    assertThat(clock.uncertaintyNanos()).isEqualTo(900);
  }

  @Test
  void aJumpOfTheFleetsClockIsFollowedAtOnce() {
    ping(5000, 10, 10);
    ping(90_000, 300, 300);

    assertThat(clock.offsetNanos()).isEqualTo(90_000);
  }
}
