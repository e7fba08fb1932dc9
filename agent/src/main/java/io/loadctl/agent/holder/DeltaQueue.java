package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Assignment;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.SenderDelta;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SequenceRange;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/** A holder's ledger deltas that are not acknowledged yet. For the link's thread. */
final class DeltaQueue {
  /** Deltas are added to one report until it has this much. */
  private static final int REPORT_BYTES = 2 << 20;

  private final Deque<LedgerDelta> waiting = new ArrayDeque<>();
  private long nextNumber;
  private boolean wholeLists;

  void follow(Assignment assignment) {
    wholeLists = !assignment.hasAcknowledgedDeltas();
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
      if (wholeLists) {
        delta.getSendersList().forEach(sender -> writeLists(sender, ledger));
      } else if (bytes < REPORT_BYTES) {
        ledger.addDeltas(delta);
        bytes += delta.getSerializedSize();
      } else {
        ledger.clearSettled();
        return false;
      }
    }
    return true;
  }

  /** A coordinator of the first release knows only of failed ranges, and acknowledges nothing. */
  private static void writeLists(SenderDelta delta, SenderLedger.Builder ledger) {
    SequenceRange.Builder range = SequenceRange.newBuilder().setSender(delta.getSender());
    for (List<Long> pairs :
        List.of(delta.getFailedList(), delta.getUnknownList(), delta.getPartlyRefusedList())) {
      range.clearUntil();
      for (int i = 0; i < pairs.size(); i += 2) {
        long from = range.getUntil() + pairs.get(i);
        ledger.addFailed(range.setFrom(from).setUntil(from + pairs.get(i + 1)).build());
      }
    }
    long sequence = 0;
    for (long distance : delta.getDisconnectsList()) {
      sequence += distance;
      ledger.addDisconnects(range.setFrom(sequence).setUntil(sequence).build());
    }
  }
}
