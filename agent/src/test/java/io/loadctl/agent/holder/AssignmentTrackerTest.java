package io.loadctl.agent.holder;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.agent.pace.Lease;
import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.Pong;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.runtime.link.FleetClock;
import io.loadctl.traffic.input.FileSource;
import io.loadctl.traffic.spec.Specs;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class AssignmentTrackerTest {
  private static final long SECOND = 1_000_000_000;

  private long now;

  /** Another agent takes over from the answer, so an earlier one would have messages sent twice. */
  @ParameterizedTest(name = "after {0} earlier corrections")
  @ValueSource(ints = {0, 3})
  void aLateOrderIsNeverAnsweredWithATimeThatSendLoopsHavePassed(int earlierCorrections) {
    RunSpec.Builder spec = RunSpec.newBuilder();
    spec.addStreamsBuilder().getWireBuilder().addTargets("tcp://localhost");
    FleetClock clock = new FleetClock(() -> now, () -> now);
    AssignmentTracker tracker =
        new AssignmentTracker(
            Specs.resolve(spec.build(), FileSource.NONE), new Lease(Long.MAX_VALUE), clock);
    Assignment.Builder order =
        Assignment.newBuilder()
            .setStartNanos(0)
            .setDeck(Deck.newBuilder().setRows(1).setColumns(1));
    order.addGrantsBuilder().setId(1).addCards(0);
    tracker.apply(order.build(), false);
    now = 2 * SECOND;
    long passed = tracker.elapsedAt(now);

    clock.observe(
        Pong.newBuilder()
            .setSentAtNanos(clock.monotonicNanos())
            .setFleetNanos(now - SECOND / 100)
            .build());
    for (int i = 0; i < earlierCorrections; i++) {
      tracker.apply(order.build(), false);
    }
    order.setStopNanos(SECOND).getGrantsBuilder(0).setUntilNanos(SECOND);
    tracker.apply(order.build(), false);

    HolderReport.Builder report = HolderReport.newBuilder();
    tracker.confirmOrders(report);
    assertThat(tracker.elapsedAt(now)).as("the clock was set back").isLessThan(passed);
    assertThat(report.getReturned(0).getUntilNanos()).isGreaterThan(passed);
    assertThat(report.getStopNanos()).isGreaterThan(passed);
  }
}
