package io.loadctl.agent.holder;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.SenderDueTimes;
import java.util.Random;
import org.junit.jupiter.api.Test;

class DueTimeLineTest {
  private static final long MILLI = 1_000_000;

  @Test
  void aSteadyStreamHasTwoCornersAndAStretchOfSkippedMessagesTwoMore() {
    DueTimeLine line = new DueTimeLine(8);
    for (long sequence = 0; sequence < 5000; sequence++) {
      line.add(sequence, (sequence < 2000 ? sequence : sequence + 18_000) * MILLI);
    }

    assertThat(line.toProto().getSequencesList()).containsExactly(0L, 1999L, 2000L, 4999L);
    assertThat(line.toProto().getDueMicrosList())
        .containsExactly(0L, 1_999_000L, 20_000_000L, 22_999_000L);
  }

  @Test
  void aFullLineKeepsItsLongPause() {
    DueTimeLine line = new DueTimeLine(8);
    Random random = new Random(1);
    long due = 0;
    for (long sequence = 0; sequence < 20_000; sequence++) {
      due += (sequence == 7000 ? 60_000 : random.nextInt(20)) * MILLI;
      line.add(sequence, due);
    }

    SenderDueTimes corners = line.toProto();
    assertThat(corners.getSequencesList())
        .hasSizeLessThanOrEqualTo(8)
        .isSorted()
        .contains(0L, 6999L, 7000L, 19_999L);
  }
}
