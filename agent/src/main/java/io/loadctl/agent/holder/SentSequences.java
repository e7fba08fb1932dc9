package io.loadctl.agent.holder;

import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SequenceRange;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;

/** Which stamps one send loop's senders have sent. Its {@link SendCounters} guards it. */
final class SentSequences {
  // Both lists go out with every heartbeat.
  private static final int MAX_FAILED_RANGES = 50_000;
  private static final int MAX_DISCONNECTS = 4096;

  private final int firstSender;
  private final long[] settled;
  private final List<SequenceRange> failed = new ArrayList<>();

  /** One more than the place of each sender's latest range in {@code failed}. */
  private final int[] latestFailed;

  private final Deque<SequenceRange> disconnects = new ArrayDeque<>();

  SentSequences(int firstSender, int senders) {
    this.firstSender = firstSender;
    settled = new long[senders];
    latestFailed = new int[senders];
  }

  void settled(int sender, long below) {
    settled[sender - firstSender] = below;
  }

  /**
   * Returns false where the list is full, so that a range had to swallow messages that were sent.
   */
  boolean failed(int sender, long from, long until) {
    int latest = latestFailed[sender - firstSender] - 1;
    boolean adjacent = latest >= 0 && failed.get(latest).getUntil() == from;
    if (adjacent || (latest >= 0 && failed.size() >= MAX_FAILED_RANGES)) {
      SequenceRange old = failed.get(latest);
      failed.set(
          latest, range(sender, Math.min(from, old.getFrom()), Math.max(until, old.getUntil())));
      return adjacent;
    }
    failed.add(range(sender, from, until));
    latestFailed[sender - firstSender] = failed.size();
    return true;
  }

  void disconnected(int sender, long sequence) {
    SequenceRange at = range(sender, sequence, sequence);
    if (!at.equals(disconnects.peekLast())) {
      disconnects.addLast(at);
    }
    if (disconnects.size() > MAX_DISCONNECTS) {
      disconnects.removeFirst();
    }
  }

  /** Send loops are added in the order of their senders. */
  void addTo(SenderLedger.Builder ledger) {
    for (long below : settled) {
      ledger.addSettled(below);
    }
    ledger.addAllFailed(failed).addAllDisconnects(disconnects);
  }

  private static SequenceRange range(int sender, long from, long until) {
    return SequenceRange.newBuilder().setSender(sender).setFrom(from).setUntil(until).build();
  }
}
