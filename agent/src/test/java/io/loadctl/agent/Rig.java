package io.loadctl.agent;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Counters;
import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.Grant;
import io.loadctl.proto.v1.HolderPhase;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.StreamSpec;
import io.loadctl.runtime.wire.Dialer;
import io.loadctl.testkit.Receiver;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.ToLongFunction;
import org.junit.jupiter.api.AfterEach;

/** An agent between a scripted coordinator and a receiver. Each message is its own index. */
abstract class Rig {
  static final long MILLISECOND = 1_000_000;

  final ScriptedCoordinator coordinator = new ScriptedCoordinator();
  final Receiver receiver = Receiver.tcp().keeping();
  final RunSpec.Builder spec = RunSpec.newBuilder().setSeed(1).setBurstS(60).setThreads(2);
  final StreamSpec.Builder stream = spec.addStreamsBuilder();
  Agent agent;
  long startNanos;

  Rig() {
    stream.getContentBuilder().setPattern("(seq)").setFormat("raw");
    stream.getWireBuilder().addTargets(receiver.url());
    stream.getLoadBuilder().setRate("10000").setDurationS(0.1);
  }

  @AfterEach
  void stop() {
    if (agent != null) {
      agent.close();
    }
    coordinator.close();
    receiver.close();
  }

  static Grant.Builder grant(long id, Integer... cards) {
    return Grant.newBuilder().setId(id).addAllCards(List.of(cards));
  }

  void join() {
    if (agent == null) {
      agent = Agent.start(Agent.Settings.embedded(Dialer.to(coordinator.address()), "node", null));
    }
  }

  HolderReport prepare() {
    coordinator.assign(
        order ->
            order
                .setRunId("run")
                .setSpec(spec)
                .setDeck(Deck.newBuilder().setRows(1).setColumns(2)));
    join();
    return coordinator.awaitReport(
        report -> report.getPhase() != HolderPhase.HOLDER_PHASE_PREPARING);
  }

  void start(Grant.Builder... grants) {
    assertThat(prepare().getError()).isEmpty();
    startNanos = coordinator.nowNanos() + 10 * MILLISECOND;
    coordinator.assign(
        order -> {
          order.setStartNanos(startNanos);
          List.of(grants).forEach(order::addGrants);
        });
  }

  long elapsed() {
    return coordinator.nowNanos() - startNanos;
  }

  void stopNow() {
    coordinator.assign(order -> order.setStopNanos(elapsed()));
  }

  /** Runs the whole plan. */
  HolderReport run(Consumer<StreamSpec.Builder> change) {
    change.accept(stream);
    start(grant(1, 0, 1));
    return awaitEnd();
  }

  /** Waits for the final report, and checks that its ledger and its seconds add up. */
  HolderReport awaitEnd() {
    HolderReport report =
        coordinator.awaitReport(
            latest -> latest.getPhaseValue() >= HolderPhase.HOLDER_PHASE_FINISHED_VALUE);
    for (Counters total : report.getStreamsList()) {
      assertThat(total.getPlanned())
          .isEqualTo(total.getSent() + total.getFailed() + total.getSkipped());
    }
    List<ToLongFunction<Counters>> columns =
        List.of(
            Counters::getPlanned,
            Counters::getSent,
            Counters::getFailed,
            Counters::getSkipped,
            Counters::getBytes);
    for (ToLongFunction<Counters> column : columns) {
      assertThat(
              report.getSecondsList().stream()
                  .mapToLong(row -> column.applyAsLong(row.getCounters()))
                  .sum())
          .isEqualTo(report.getStreamsList().stream().mapToLong(column).sum());
    }
    return report;
  }

  List<Long> indexes(long count) {
    receiver.awaitCount(count);
    return receiver.messages().stream().map(Long::valueOf).toList();
  }
}
