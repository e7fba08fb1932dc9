package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.run.Observation.Sender;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.SequenceRange;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** Reads the agents' ledgers of stamps. */
final class SenderLedgers {
  private SenderLedgers() {}

  /** One sender's sequences in {@code [from, until)}. */
  record Range(int sender, long from, long until) {}

  static long count(List<Sender> holders) {
    return holders.stream().mapToLong(holder -> holder.stamps().count()).sum();
  }

  /** What was sent, by sender and then ascending. */
  static List<Range> ranges(SenderLedger ledger) {
    List<SequenceRange> failed = new ArrayList<>(ledger.getFailedList());
    failed.sort(
        Comparator.comparingInt(SequenceRange::getSender)
            .thenComparingLong(SequenceRange::getFrom));
    List<Range> sent = new ArrayList<>();
    int next = 0;
    for (int sender = 0; sender < ledger.getSettledCount(); sender++) {
      long settled = ledger.getSettled(sender);
      long from = 0;
      for (; next < failed.size() && failed.get(next).getSender() <= sender; next++) {
        long until = Math.min(failed.get(next).getFrom(), settled);
        if (from < until) {
          sent.add(new Range(sender, from, until));
        }
        from = Math.max(from, failed.get(next).getUntil());
      }
      if (from < settled) {
        sent.add(new Range(sender, from, settled));
      }
    }
    return sent;
  }

  /** By sender, the sequences before which a connection ended, or began to fail before it did. */
  static Map<Integer, NavigableSet<Long>> disconnects(SenderLedger ledger) {
    Map<Integer, NavigableSet<Long>> edges = new HashMap<>();
    for (SequenceRange disconnect : ledger.getDisconnectsList()) {
      edges.computeIfAbsent(disconnect.getSender(), s -> new TreeSet<>()).add(disconnect.getFrom());
    }
    for (SequenceRange failed : ledger.getFailedList()) {
      NavigableSet<Long> own = edges.get(failed.getSender());
      if (own != null && !own.subSet(failed.getFrom(), true, failed.getUntil(), true).isEmpty()) {
        own.add(failed.getFrom());
      }
    }
    return edges;
  }
}
