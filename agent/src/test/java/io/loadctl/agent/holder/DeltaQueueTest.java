package io.loadctl.agent.holder;

import static org.assertj.core.api.Assertions.assertThat;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.SenderLedger;
import org.junit.jupiter.api.Test;

class DeltaQueueTest {
  private final SentSequences sequences = new SentSequences(RunSpec.getDefaultInstance(), 0, 1);
  private final DeltaQueue queue = new DeltaQueue();

  @Test
  void aDeltaIsRepeatedUntilItIsAcknowledged() {
    acknowledge(0);
    sequences.failed(0, 100, 101);
    sequences.failed(0, 102, 104);
    sequences.failed(0, 104, 105);
    assertThat(report().getDeltas(0).getSenders(0).getFailedList())
        .containsExactly(100L, 1L, 1L, 3L);

    sequences.unknown(0, 200, 210);
    assertThat(report().getDeltasList()).extracting(LedgerDelta::getNumber).containsExactly(0L, 1L);
    acknowledge(1);
    assertThat(report().getDeltasList()).extracting(LedgerDelta::getNumber).containsExactly(1L);
  }

  @Test
  void aReportThatCannotHoldEveryDeltaDoesNotSayHowFarTheSendersAre() {
    acknowledge(0);
    for (long sequence = 0; sequence < 2_200_000; sequence += 2) {
      sequences.failed(0, sequence, sequence + 1);
    }
    assertThat(report().getSettledCount()).isOne();

    sequences.failed(0, 3_000_000, 3_000_001);
    assertThat(report().getSettledCount()).isZero();
    acknowledge(1);
    assertThat(report().getSettledCount()).isOne();
  }

  @Test
  void renewalsAreListedUpToALimitAndBreaksAlways() {
    acknowledge(0);
    for (int renewal = 0; renewal < 2 * SentSequences.MAX_RENEWALS; renewal++) {
      sequences.disconnected(0, renewal, true);
    }
    sequences.disconnected(0, 1_000_000, false);

    SenderLedger ledger = report();

    assertThat(ledger.getDeltas(0).getSenders(0).getDisconnectsCount())
        .isEqualTo(SentSequences.MAX_RENEWALS + 1);
    assertThat(ledger.getOmitsRenewals()).isTrue();
  }

  private void acknowledge(long below) {
    queue.follow(Assignment.newBuilder().setAcknowledgedDeltas(below).build());
  }

  private SenderLedger report() {
    SenderLedger.Builder ledger = SenderLedger.newBuilder();
    LedgerDelta.Builder delta = LedgerDelta.newBuilder();
    sequences.moveTo(ledger, delta, false);
    queue.add(delta);
    queue.writeTo(ledger);
    return ledger.build();
  }
}
