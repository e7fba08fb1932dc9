package io.loadctl.coordinator.history;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.RunReport;
import org.junit.jupiter.api.Test;

class UnfinishedRunsTest {
  @Test
  void aKilledRunBalancesAndCallsNothingLostAtAnyPlace() {
    RunReport.Builder snapshot = RunReport.newBuilder().setState("running");
    snapshot.getTotalsBuilder().setPlanned(100).setSent(90).setSkipped(4);
    snapshot.getDeliveryBuilder().setLost(3).addObserversBuilder().setLost(3);

    RunReport killed = UnfinishedRuns.asKilled(snapshot.build());

    assertThat(killed.getTotals().getUnknown()).isEqualTo(6);
    assertThat(killed.getDelivery().hasLost()).isFalse();
    assertThat(killed.getDelivery().getObservers(0).hasLost()).isFalse();
  }
}
