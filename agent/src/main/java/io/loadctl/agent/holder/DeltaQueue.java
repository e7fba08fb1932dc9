package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.SenderLedger;
import java.util.ArrayDeque;
import java.util.Deque;

/** A holder's ledger deltas that are not acknowledged yet. For the link's thread. */
final class DeltaQueue {
  /** Deltas are added to one report until it has this much. */
  private static final int REPORT_BYTES = 2 << 20;

  private final Deque<LedgerDelta> waiting = new ArrayDeque<>();
  private long nextNumber;

  void follow(Assignment assignment) {

    while (!waiting.isEmpty()
        && waiting.getFirst().getNumber() < assignment.getAcknowledgedDeltas()) {
      waiting.removeFirst();
    }
  }

  void add(LedgerDelta.Builder delta) {
    if (delta.getSendersCount() > 0) {
      waiting.addLast(delta.setNumber(nextNumber++).build());
    }
  }

  /** Returns false if some did not fit. The ledger then leaves out how far its senders are. */
  boolean writeTo(SenderLedger.Builder ledger) {
    long bytes = 0;
    for (LedgerDelta delta : waiting) {
      if (bytes < REPORT_BYTES) {
        ledger.addDeltas(delta);
        bytes += delta.getSerializedSize();
      } else {
        ledger.clearSettled();
        return false;
      }
    }
    return true;
  }
}
