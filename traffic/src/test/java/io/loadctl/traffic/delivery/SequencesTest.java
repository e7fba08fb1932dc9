package io.loadctl.traffic.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.SequencePage;
import java.io.IOException;
import java.util.BitSet;
import java.util.Random;
import org.junit.jupiter.api.Test;

class SequencesTest {
  private static final int SPAN = 10_000_000;

  @Test
  void twoMergedSetsAnswerAsOneBitSetDoes() throws IOException {
    Random random = new Random(1);
    BitSet expected = new BitSet();
    Sequences merged = new Sequences();
    Sequences other = new Sequences();
    for (int i = 0; i < 200; i++) {
      int from = random.nextInt(SPAN);
      int until = from + 1 + random.nextInt(i == 0 ? SPAN / 2 : 20_000);
      expected.set(from, until);
      (i % 2 == 0 ? other : merged).add(from, until);
    }
    for (SequencePage page : other.pages()) {
      merged.add(page);
    }

    assertThat(merged.count()).isEqualTo(expected.cardinality());
    for (int at : random.ints(300, 0, SPAN).toArray()) {
      int next = expected.nextSetBit(at);
      assertThat(merged.nextPresent(at)).isEqualTo(next < 0 ? Long.MAX_VALUE : next);
      assertThat(merged.nextAbsent(at)).isEqualTo(expected.nextClearBit(at));
      assertThat(merged.count(at, at + 99_999))
          .isEqualTo(expected.get(at, at + 99_999).cardinality());
    }
  }

  @Test
  void aBillionMessagesWithOneGapTakeAFewKilobytes() {
    Sequences seen = new Sequences();
    seen.add(0, 500_000_000);
    seen.add(500_000_001, 1_000_000_000);

    assertThat(seen.compact()).isLessThan(32 << 10);
    assertThat(seen.nextAbsent(0)).isEqualTo(500_000_000);
  }
}
