package io.loadctl.coordinator.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.Percentiles;
import java.util.List;
import org.junit.jupiter.api.Test;

class DeliveryTotalsTest {
  @Test
  void eachPercentileIsThatOfItsWorstPlace() {
    Delivery stalledOnce = latency(2, 10, 5000).setClockUncertaintyMs(1).build();
    Delivery slow = latency(80, 100, 120).setClockUncertaintyMs(7).build();

    Delivery all = DeliveryTotals.worstOf(List.of(stalledOnce, slow), stalledOnce);

    assertThat(all.getLatencyMs()).isEqualTo(latency(80, 100, 5000).getLatencyMs());
    assertThat(all.getClockUncertaintyMs()).isEqualTo(7);
  }

  @Test
  void aSilenceOfZeroAtOnePlaceIsKeptBesideAPlaceWithoutArrivalTimes() {
    Delivery store = Delivery.getDefaultInstance();
    Delivery sink = Delivery.newBuilder().setSilenceS(0).setCatchUpS(0).setPeakBacklog(3).build();

    assertThat(DeliveryTotals.worstOf(List.of(store, sink), store).hasSilenceS()).isTrue();
  }

  private static Delivery.Builder latency(double p50, double p99, double max) {
    return Delivery.newBuilder()
        .setLatencyMs(Percentiles.newBuilder().setP50(p50).setP99(p99).setMax(max));
  }
}
