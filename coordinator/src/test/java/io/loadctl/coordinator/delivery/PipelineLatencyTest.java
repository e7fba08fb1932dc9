package io.loadctl.coordinator.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Percentiles;
import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.delivery.LatencySample;
import org.junit.jupiter.api.Test;

class PipelineLatencyTest {
  private static final Percentiles FROM_DUE =
      Percentiles.newBuilder().setP50(2000).setP99(2000).build();

  @Test
  void itIsEachMessagesAgeLessItsOwnWaitHoweverTheSampleThinsOut() {
    PipelineLatency latency = new PipelineLatency(false);
    for (long n = 0; n < 1_000_000; n = LatencySample.next(0, 0, n + 1)) {
      long wait = n % 1000 * 1000;
      // Most of the sample is in the first 100,000, which are only a tenth of the messages.
      long own = n < 100_000 ? 500_000 : 20_000;
      TimedMessage.Builder message = TimedMessage.newBuilder().setSequence(n);
      latency.seen(message.setMicros(wait + own).build());
      latency.sent(0, message.setMicros(wait).build());
    }
    PipelineLatency atNextLeader = new PipelineLatency(false);
    atNextLeader.restore(latency.save());

    Percentiles millis = atNextLeader.millis(FROM_DUE).orElseThrow();

    assertThat(millis.getP50()).isBetween(20.0, 20.2);
    assertThat(millis.getP99()).isBetween(500.0, 505.0);
  }

  @Test
  void aMessageThatOnlyOneEndHasTimedGivesNoFigure() {
    PipelineLatency latency = new PipelineLatency(false);
    latency.sent(0, TimedMessage.newBuilder().setSequence(1).build());
    latency.seen(TimedMessage.newBuilder().setHolder(1).setSequence(1).build());

    assertThat(latency.millis(FROM_DUE)).isEmpty();
  }
}
