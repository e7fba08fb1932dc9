package io.loadctl.coordinator.leader;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.cluster.Term;
import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.proto.v1.Orders;
import io.loadctl.testkit.Child;
import java.time.Duration;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Each round waits until the test says whether a majority has acknowledged it. */
class LeaseRenewerTest {
  private static final Duration LEASE = Duration.ofSeconds(10);

  private final Semaphore begunRounds = new Semaphore(0);
  private final BlockingQueue<Boolean> majorities = new LinkedBlockingQueue<>();
  private final FleetState fleet = new FleetState(Double.POSITIVE_INFINITY);
  private final RecordedLine line = new RecordedLine();
  private final AgentSession agent = line.connect(fleet, "a", 0);
  private final LeaderThread thread = new LeaderThread(LeaderThreads.REAL);
  private final LeaseRenewer renewer =
      new LeaseRenewer(
          thread,
          fleet,
          new Term(7, this::round),
          new LeaderContext(null, null, null, null, LEASE, 0, false, LeaderThreads.REAL));

  @AfterEach
  void close() {
    thread.close(() -> {});
    renewer.close();
  }

  @Test
  void aRenewalWaitsForAMajorityAndNamesTheHeartbeatThatItAnswers() throws Exception {
    thread.post(() -> renewer.renew(agent, 123));
    awaitRound();
    majorities.add(false);
    awaitRound();
    assertThat(line.orders).isEmpty();

    majorities.add(true);

    Orders orders = line.next();
    assertThat(orders.getRenewsNanos()).isEqualTo(123);
    assertThat(orders.getLeaseNanos()).isEqualTo(LEASE.toNanos());
  }

  @Test
  void aRoundThatBeganBeforeAHeartbeatDoesNotRenewIt() throws Exception {
    thread.post(() -> renewer.renew(agent, 1));
    awaitRound();
    thread.post(() -> renewer.renew(agent, 2));

    majorities.add(true);
    assertThat(line.next().getRenewsNanos()).isEqualTo(1);
    awaitRound();
    assertThat(line.orders).isEmpty();
    majorities.add(true);
    assertThat(line.next().getRenewsNanos()).isEqualTo(2);
  }

  @Test
  void ordersBetweenHeartbeatsRenewNothingAndTheirEpochsRise() throws Exception {
    thread.post(() -> renewer.sendOrders("a"));
    thread.post(() -> renewer.sendOrders("a"));

    Orders first = line.next();
    assertThat(first.hasRenewsNanos()).isFalse();
    assertThat(first.getEpoch().getTerm()).isEqualTo(7);
    assertThat(line.next().getEpoch().getCounter()).isGreaterThan(first.getEpoch().getCounter());
  }

  private void awaitRound() throws InterruptedException {
    assertThat(begunRounds.tryAcquire(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS)).isTrue();
  }

  private boolean round() {
    begunRounds.release();
    try {
      return majorities.take();
    } catch (InterruptedException closed) {
      return false;
    }
  }
}
