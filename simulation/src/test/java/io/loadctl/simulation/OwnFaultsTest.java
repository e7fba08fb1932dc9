package io.loadctl.simulation;

import static io.loadctl.simulation.Simulation.NO_LIMIT;
import static io.loadctl.simulation.Simulation.spec;
import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.RunReport;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whatever is thrown in an agent or in the leader fails one run, and the next run works. */
class OwnFaultsTest {
  private static final Error NO_MEMORY = new OutOfMemoryError("Cannot reserve direct memory");

  @RegisterExtension final QuietLog log = new QuietLog();

  private final Simulation fleet = Simulation.calm();

  @Test
  void anErrorOnASenderThreadFailsTheRunAndFreesItsMemory() {
    // One batch at a time, so a batch that was never given back would stop the next run.
    fleet.batchMemoryBytes = 1;
    fleet.addAgents(2);
    fleet.begin(spec("100", 60).setThreads(1));
    fleet.at(
        2,
        () ->
            fleet.target.onSend =
                (context, listener) -> {
                  if (context.holder() == 0) {
                    throw NO_MEMORY;
                  }
                });

    assertFailedSoon(
        "agent agent-0 cannot send to tcp://target:514: the agent failed: " + NO_MEMORY);
    fleet.target.onSend = (context, listener) -> {};
    assertTheNextRunWorks();
  }

  @Test
  void aTransportCanFailTheRunAtOnce() {
    fleet.addAgents(2);
    fleet.begin(spec("100", 60));
    fleet.at(
        2,
        () ->
            fleet.target.onSend =
                (context, listener) -> {
                  if (context.holder() == 1) {
                    listener.fatal("no space left on device");
                  }
                });

    assertFailedSoon("agent agent-1 cannot send to tcp://target:514: no space left on device");
  }

  @Test
  void anErrorInTheHeartbeatTimerFailsTheRunAndTheHeartbeatsGoOn() {
    SimulatedAgent agent = fleet.addAgent(1, NO_LIMIT);
    fleet.begin(spec("100", 60));
    fleet.at(
        2,
        () ->
            agent.change =
                message -> {
                  if (message.hasHeartbeat()) {
                    agent.change = UnaryOperator.identity();
                    throw NO_MEMORY;
                  }
                  return message;
                });

    assertFailedSoon("agent agent-0 failed: " + NO_MEMORY);
    assertTheNextRunWorks();
  }

  @Test
  void anErrorInTheLinksTimerEndsInANewConnection() {
    SimulatedAgent agent = fleet.addAgent(1, NO_LIMIT);
    fleet.begin(spec("100", 10));
    fleet.at(
        2,
        () ->
            agent.change =
                message -> {
                  if (message.hasPing()) {
                    agent.change = UnaryOperator.identity();
                    throw NO_MEMORY;
                  }
                  return message;
                });

    assertThat(fleet.finish().getTotals().getSent()).isEqualTo(1000);
    assertThat(log.errors()).hasSize(1);
  }

  @Test
  void aRecordThatCanNeverBeSavedFailsTheRun() {
    fleet.addAgents(1);
    fleet.begin(spec("100", 60));
    fleet.at(
        2,
        () ->
            fleet.coordinator.beforeSave =
                () -> {
                  throw NO_MEMORY;
                });

    assertFailedSoon("the coordinator met a fault of its own: " + NO_MEMORY);
    assertThat(fleet.target.offered("a")).hasSizeLessThan(1000);
    fleet.coordinator.beforeSave = () -> {};
    assertTheNextRunWorks();
  }

  @ParameterizedTest
  @ValueSource(strings = {"step", "save", "describe"})
  void anObservationThatAlwaysThrowsFailsTheRun(String method) {
    fleet.addAgents(1);
    AtomicBoolean broken = new AtomicBoolean();
    fleet.coordinator.aroundObservation =
        real ->
            (Observation)
                java.lang.reflect.Proxy.newProxyInstance(
                    getClass().getClassLoader(),
                    new Class<?>[] {Observation.class},
                    (proxy, called, arguments) -> {
                      if (broken.get() && called.getName().equals(method)) {
                        throw NO_MEMORY;
                      }
                      return called.invoke(real, arguments);
                    });
    fleet.begin(spec("100", 5));
    fleet.at(2, () -> broken.set(true));

    assertFailedSoon("the coordinator met a fault of its own: " + NO_MEMORY);
    broken.set(false);
    assertTheNextRunWorks();
  }

  private void assertFailedSoon(String verdict) {
    RunReport report = fleet.finish();
    assertThat(report.getState()).isEqualTo("failed");
    assertThat(report.getVerdict()).startsWith(verdict);
    assertThat(report.getDurationS()).isLessThan(10);
    assertThat(report.getLedgerMismatchesList()).isEmpty();
  }

  private void assertTheNextRunWorks() {
    RunReport next = fleet.run(spec("100", 2).setThreads(1));
    assertThat(next.getPassed()).as(next.getVerdict()).isTrue();
    assertThat(next.getTotals().getSent()).isEqualTo(200);
  }
}
