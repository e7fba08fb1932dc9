package io.loadctl.agent;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import io.grpc.Status;
import io.loadctl.proto.v1.Heartbeat;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.Orders;
import io.loadctl.protocols.transport.AllowList;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.runtime.wire.Wire;
import io.loadctl.testkit.Child;
import io.loadctl.testkit.Ports;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CoordinatorSessionTest extends Rig {
  @BeforeEach
  void sendForEver() {
    stream.getLoadBuilder().setRate("1000").clearDurationS().setForever(true);
  }

  @Test
  void withoutRenewalsSendingStopsForGoodAndTheCountersOutliveRedials() {
    coordinator.order(orders -> orders.setLeaseNanos(1500 * MILLISECOND));
    start(grant(1, 0, 1));
    receiver.awaitCount(10);

    coordinator.renewing = false;
    long lastRenewal = elapsed();
    HolderReport report = awaitEnd();
    coordinator.renewing = true;
    awaitHeartbeats();

    assertThat(report.getPhase()).isEqualTo(HolderPhase.HOLDER_PHASE_EXPIRED);
    assertThat(report.getStreams(0).getPlanned())
        .isLessThanOrEqualTo(lastRenewal / MILLISECOND + 1501);
    assertThat(coordinator.joins).hasValueGreaterThan(1);
    assertThat(coordinator.latest.getHoldersList()).containsExactly(report);
    assertThat(indexes(report.getStreams(0).getSent()))
        .hasSize((int) report.getStreams(0).getSent());
  }

  @Test
  void aHolderThatIsNotListedStopsAndIsNeverMadeAgain() {
    start(grant(1, 0, 1));
    receiver.awaitCount(10);
    Orders.Builder before = Orders.newBuilder();

    coordinator.order(
        orders -> {
          before.mergeFrom(orders.build());
          orders.clearAssignments().setLeaseNanos(250 * MILLISECOND);
        });
    await().atMost(Child.PATIENCE).until(() -> receiver.openConnections() == 0);
    coordinator.order(orders -> orders.addAllAssignments(before.getAssignmentsList()));
    awaitHeartbeats();

    assertThat(coordinator.latest.getHoldersList()).isEmpty();
    assertThat(receiver.perConnection()).hasSize(1);
    assertThat(agent.totals().getSent()).isEqualTo(receiver.count());
  }

  @Test
  void ordersOfAnOlderEpochAreIgnored() {
    coordinator.order(orders -> orders.getEpochBuilder().setTerm(2).setCounter(1));
    start(grant(1, 0, 1));
    receiver.awaitCount(10);

    coordinator.order(
        orders -> orders.clearAssignments().getEpochBuilder().setTerm(1).setCounter(9));
    receiver.awaitCount(receiver.count() + 200);

    assertThat(agent.runs()).isOne();
  }

  @Test
  void itMovesOnFromDeadAndSilentCoordinators() {
    try (ScriptedCoordinator other = new ScriptedCoordinator()) {
      List<ScriptedCoordinator> both = List.of(coordinator, other);
      both.forEach(each -> each.order(orders -> orders.setLeaseNanos(2000 * MILLISECOND)));
      both.forEach(each -> each.assign(order -> order.setRunId("run").setSpec(spec)));
      String addresses =
          "127.0.0.1:" + Ports.free() + "," + coordinator.address() + "," + other.address();
      agent = Agent.start(Agent.Settings.embedded(Dialer.to(addresses), "node", null));
      await().atMost(Child.PATIENCE).until(() -> agent.runs() == 1);
      ScriptedCoordinator first = coordinator.heartbeats.get() > 0 ? coordinator : other;
      ScriptedCoordinator second = first == other ? coordinator : other;

      first.silent = true;

      assertThat(second.awaitReport(report -> true).getRunId()).isEqualTo("run");
    }
  }

  @Test
  void aLeavingAgentSendsUpToItsRecallAndEndsOnceItsCountersAreSafe() throws Exception {
    start(grant(1, 0, 1));
    receiver.awaitCount(10);

    agent.leave();
    coordinator.awaitHeartbeat(Heartbeat::getLeaving);
    coordinator.assign(order -> order.getGrantsBuilder(0).setUntilNanos(elapsed()));
    HolderReport report = awaitEnd();
    coordinator.order(Orders.Builder::clearAssignments);

    agent.ended().get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS);
    assertThat(report.getPhase()).isEqualTo(HolderPhase.HOLDER_PHASE_FINISHED);
    assertThat(report.getStreams(0).getSent())
        .isEqualTo((report.getReturned(0).getUntilNanos() - 1) / MILLISECOND + 1);
  }

  @Test
  void aRefusalEndsTheAgentInTheCoordinatorsWords() {
    coordinator.refusal = Status.UNAUTHENTICATED.withDescription("wrong token");

    join();

    assertThatThrownBy(() -> agent.ended().get(Child.PATIENCE.toSeconds(), TimeUnit.SECONDS))
        .hasRootCauseMessage(coordinator.address() + " refused this agent: wrong token");
  }

  @Test
  void anAgentOfAnotherProtocolVersionKeepsTryingUntilTheVersionsMatch() {
    coordinator.refusal = Wire.otherVersion("2", 3);
    join();
    await().atMost(Child.PATIENCE).until(() -> coordinator.joins.get() > 2);

    coordinator.refusal = null;

    await().atMost(Child.PATIENCE).until(() -> coordinator.heartbeats.get() > 0);
    assertThat(agent.ended()).isNotDone();
  }

  @Test
  void aForbiddenTargetGetsNoConnection(@TempDir Path cache) {
    AllowList allowed = AllowList.parse(List.of("127.0.0.2"));
    agent =
        Agent.start(
            new Agent.Settings(
                Dialer.to(coordinator.address()), "node", Map.of(), 1, 0, allowed, null, cache, 0));

    assertThat(prepare().getError())
        .isEqualTo(
            "cannot reach %s: --allow-target does not list 127.0.0.1 port %d"
                .formatted(receiver.url(), receiver.port()));
    assertThat(receiver.perConnection()).isEmpty();
  }

  private void awaitHeartbeats() {
    int before = coordinator.heartbeats.get();
    await().atMost(Child.PATIENCE).until(() -> coordinator.heartbeats.get() > before + 1);
  }
}
