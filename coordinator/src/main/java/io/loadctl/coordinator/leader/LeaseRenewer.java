package io.loadctl.coordinator.leader;

import io.loadctl.coordinator.cluster.Term;
import io.loadctl.coordinator.fleet.AgentSession;
import io.loadctl.proto.v1.Epoch;
import io.loadctl.proto.v1.Orders;
import io.loadctl.runtime.process.DaemonThreads;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.concurrent.ScheduledExecutorService;

/**
 * Sends orders. A renewal leaves only after a round that began after its heartbeat came, so that a
 * deposed leader renews nothing that its successor does not allow for. One round serves all the
 * heartbeats that wait. For the leader's thread.
 */
final class LeaseRenewer implements AutoCloseable {
  private static final long RETRY_MILLIS = 50;

  private final ScheduledExecutorService rounds;
  private final LeaderThread leaderThread;
  private final FleetState fleetState;
  private final Term term;
  private final Duration lease;

  /** When each agent sent the heartbeat that waits for a round. */
  private Map<AgentSession, Long> waiting = new LinkedHashMap<>();

  private boolean asking;
  private long counter;

  LeaseRenewer(LeaderThread leaderThread, FleetState fleetState, Term term, LeaderContext context) {
    this.rounds = context.threads().open("rounds");
    this.leaderThread = leaderThread;
    this.fleetState = fleetState;
    this.term = term;
    this.lease = context.lease();
  }

  void renew(AgentSession agent, long heartbeatNanos) {
    waiting.put(agent, heartbeatNanos);
    ask();
  }

  /** Tells an agent of a change, without a renewal. */
  void sendOrders(String incarnation) {
    fleetState
        .registry
        .find(incarnation)
        .ifPresent(agent -> agent.line().send(orders(agent).build()));
  }

  private void ask() {
    if (asking || waiting.isEmpty()) {
      return;
    }
    Map<AgentSession, Long> batch = waiting;
    waiting = new LinkedHashMap<>();
    asking = true;
    Runnable later = () -> leaderThread.after(RETRY_MILLIS, () -> retry(batch));
    rounds.execute(
        DaemonThreads.guarded(
            () -> {
              if (term.confirm()) {
                leaderThread.post(() -> answer(batch));
              } else {
                later.run();
              }
            },
            thrown -> later.run()));
  }

  private void answer(Map<AgentSession, Long> batch) {
    asking = false;
    ask();
    batch.forEach((agent, beat) -> agent.line().send(orders(agent).setRenewsNanos(beat).build()));
  }

  private void retry(Map<AgentSession, Long> batch) {
    asking = false;
    batch.forEach(waiting::putIfAbsent);
    ask();
  }

  private Orders.Builder orders(AgentSession agent) {
    Cadence cadence = Cadence.of(lease, fleetState.registry.all().size());
    Orders.Builder orders =
        Orders.newBuilder()
            .setEpoch(Epoch.newBuilder().setTerm(term.number()).setCounter(++counter))
            .setLeaseNanos(cadence.leaseNanos())
            .setHeartbeatNanos(cadence.heartbeatNanos());
    for (LiveRun live : fleetState.runs()) {
      orders.addAllAssignments(live.published.of(agent.incarnation()));
      // A run keeps the lease with which it began, also under a leader with a longer one.
      if (!live.published.of(agent.incarnation()).isEmpty()) {
        orders.setLeaseNanos(Math.min(orders.getLeaseNanos(), live.run.leaseNanos()));
      }
    }
    return orders;
  }

  @Override
  public void close() {
    rounds.shutdownNow();
  }
}
