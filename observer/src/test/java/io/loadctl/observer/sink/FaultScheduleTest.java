package io.loadctl.observer.sink;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.traffic.delivery.SinkFault.Outage;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class FaultScheduleTest {
  private static final long SECOND = Duration.ofSeconds(1).toNanos();
  private static final ObserveOrder PLAIN = ObserveOrder.newBuilder().setRunId("plain").build();
  private static final ObserveOrder FAULTY =
      ObserveOrder.newBuilder().setRunId("faulty").addFaults("10s..1h: stall").build();
  private static final ObserveOrder STARTED = FAULTY.toBuilder().setStartNanos(5 * SECOND).build();

  private final FaultSchedule schedule = new FaultSchedule();

  @Test
  void faultsNeedTheOwnersLeave() {
    assertThat(schedule.admit(STARTED).refusal()).contains("--allow-faults");
    assertThat(schedule.at(20 * SECOND, true)).isNull();
    assertThat(schedule.admit(PLAIN).refusal()).isEmpty();
  }

  @Test
  void aRunWithFaultsSharesTheSinkWithNoOther() {
    schedule.allow();
    FaultSchedule.ServedRun plain = schedule.admit(PLAIN);
    assertThat(schedule.admit(STARTED).refusal()).contains("serving run plain");
    assertThat(schedule.at(20 * SECOND, true)).isNull();

    plain.close();
    FaultSchedule.ServedRun faulty = schedule.admit(FAULTY);
    assertThat(faulty.refusal()).isEmpty();
    assertThat(schedule.admit(PLAIN).refusal()).contains("run faulty has faults");

    faulty.close();
    assertThat(schedule.admit(PLAIN).refusal()).isEmpty();
  }

  @Test
  void aFaultCountsFromTheStartOfTheLoadAndEndsWithItsRun() {
    schedule.allow();
    FaultSchedule.ServedRun served = schedule.admit(FAULTY);
    assertThat(schedule.at(20 * SECOND, true)).isNull();

    served.order(STARTED);
    assertThat(schedule.at(15 * SECOND - 1, true)).isNull();
    assertThat(schedule.at(15 * SECOND, true)).isEqualTo(Outage.STALL);

    served.order(STARTED.toBuilder().setClosing(true).build());
    assertThat(schedule.at(16 * SECOND, true)).as("during the last look").isEqualTo(Outage.STALL);
    assertThat(served.cutShort()).isPresent();
    FaultSchedule.ServedRun next = schedule.admit(PLAIN);
    assertThat(schedule.at(16 * SECOND, true)).as("with the next run").isNull();
    next.close();
    served.close();
    assertThat(schedule.at(17 * SECOND, true)).isNull();
  }

  @Test
  void aFaultOutlastsAChangeOfLeaderButNotTheLossOfEveryCoordinator() {
    schedule.allow();
    FaultSchedule.ServedRun served = schedule.admit(STARTED);

    assertThat(schedule.at(20 * SECOND, false)).isEqualTo(Outage.STALL);
    assertThat(schedule.at(50 * SECOND, false)).isEqualTo(Outage.STALL);
    assertThat(schedule.at(51 * SECOND, false)).isNull();
    assertThat(schedule.at(52 * SECOND, true)).isNull();

    served.order(STARTED);
    assertThat(schedule.at(53 * SECOND, true)).isEqualTo(Outage.STALL);
  }
}
