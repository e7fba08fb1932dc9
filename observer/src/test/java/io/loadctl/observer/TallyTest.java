package io.loadctl.observer;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.HolderSequences;
import java.util.List;
import org.junit.jupiter.api.Test;

class TallyTest {
  @Test
  void gapsThatTheLeaderHasKeptAsCountsTakeNoMemory() {
    Tally tally = new Tally(96 << 10);
    StampBatch one = new StampBatch();
    one.count = 1;
    for (long n = 0; n < 1_000_000; n++) {
      one.sequences[0] = 2 * n;
      tally.record(one, 0, false);
      if (n % 50_000 == 0) {
        tally.reportChanges(false, sender -> {}, interval -> {});
        tally.forgetBelow(List.of(HolderSequences.newBuilder().addBySender(2 * n).build()));
      }
    }

    assertThat(tally.alone().getReceived()).isEqualTo(1_000_000);
    assertThat(tally.alone().getUnconfirmed()).isEqualTo(999_999);
  }

  @Test
  void pastItsMemoryCapItKnowsNoLossInsteadOfAWrongOne() {
    Tally whole = new Tally(16 << 10);
    Tally torn = new Tally(16 << 10);
    StampBatch one = new StampBatch();
    one.count = 1;
    for (long n = 0; n < 200_000; n++) {
      one.sequences[0] = n;
      whole.record(one, 0, false);
      one.sequences[0] = 2 * n;
      torn.record(one, 0, false);
    }

    assertThat(whole.alone().getReceived()).isEqualTo(200_000);
    assertThat(torn.alone().hasReceived()).isFalse();
    assertThat(torn.alone().hasDuplicates()).isFalse();
  }
}
