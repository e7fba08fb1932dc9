package io.loadctl.coordinator.delivery;

import static java.util.Objects.requireNonNull;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.coordinator.run.Observation.Sender;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.Protocol;
import java.util.Comparator;
import java.util.Map;
import java.util.NavigableMap;
import java.util.PriorityQueue;
import java.util.TreeMap;

/** The ranges of messages that were sent and not seen: whose they are, and when they were due. */
final class MissingRanges {
  private static final int LISTED = 200;
  private static final Comparator<MissingRange> EARLIEST_FIRST =
      Comparator.comparingDouble(MissingRange::getFromS)
          .thenComparing(MissingRange::getAgent)
          .thenComparingInt(MissingRange::getSender)
          .thenComparingLong(MissingRange::getFirstSequence);

  private final TimelineRowIndex rows;
  private final RunReportOrBuilder run;
  private final long[] byRow;
  private final PriorityQueue<MissingRange> listed = new PriorityQueue<>(EARLIEST_FIRST.reversed());
  private final Map<String, Long> byAgent = new TreeMap<>();
  private long ranges;
  private long atDisconnects;
  private long inNoRange;
  private boolean omitsDisconnects;

  MissingRanges(TimelineRowIndex rows, RunReportOrBuilder run) {
    this.run = run;
    this.rows = rows;
    this.byRow = new long[rows.count()];
  }

  /** Finds the gaps of a holder that sent nothing that was due after {@code endNanos}. */
  void add(Sender holder, SeenSequences seen, long endNanos) {
    omitsDisconnects |= holder.stamps().omitsDisconnects();
    for (int sender = 0; sender < holder.stamps().senders(); sender++) {
      if (seen.received(holder, sender) < holder.stamps().count(sender)) {
        add(holder, sender, seen.sequences(holder.holder(), sender), endNanos);
      }
    }
  }

  private void add(Sender holder, int sender, SeenSequences.OfSender ofSender, long endNanos) {
    SentStamps stamps = holder.stamps();
    NavigableMap<Long, Long> dueNanos = dueTimes(ofSender, stamps.settled(sender), endNanos);
    for (SentStamps.Range sent : stamps.surelySent(sender)) {
      long from = ofSender.sequences.nextAbsent(sent.from());
      while (from < sent.until()) {
        long until = Math.min(ofSender.sequences.nextPresent(from), sent.until());
        MissingRange.Builder range =
            MissingRange.newBuilder()
                .setAgent(holder.agent())
                .setSender(sender)
                .setFirstSequence(from)
                .setCount(until - from)
                .setAtDisconnect(stamps.touchesDisconnect(sender, from, until));
        add(holder.holder(), range, estimate(dueNanos, from), estimate(dueNanos, until - 1));
        from = ofSender.sequences.nextAbsent(until);
      }
    }
    for (SentStamps.PartlyRefused request : stamps.partlyRefused(sender)) {
      long count = request.accepted() - ofSender.sequences.count(request.from(), request.until());
      if (count > 0) {
        long first = estimate(dueNanos, request.from());
        inNoRange += count;
        byAgent.merge(holder.agent(), count, Long::sum);
        spread(count, first, Math.max(first, estimate(dueNanos, request.until() - 1)));
      }
    }
  }

  private NavigableMap<Long, Long> dueTimes(
      SeenSequences.OfSender ofSender, long settled, long endNanos) {
    NavigableMap<Long, Long> known = new TreeMap<>(ofSender.dueTimes.known());
    if (ofSender.highest >= 0) {
      known.put(ofSender.highest, ofSender.highestDueNanos);
    }
    known.putIfAbsent(0L, rows.startNanos());
    known.putIfAbsent(settled, Math.max(endNanos, ofSender.highestDueNanos));
    return known;
  }

  private static long estimate(NavigableMap<Long, Long> dueNanos, long sequence) {
    Map.Entry<Long, Long> before = requireNonNull(dueNanos.floorEntry(sequence));
    Map.Entry<Long, Long> after = requireNonNull(dueNanos.higherEntry(sequence));
    double part = (double) (sequence - before.getKey()) / (after.getKey() - before.getKey());
    return before.getValue() + (long) (part * (after.getValue() - before.getValue()));
  }

  private void add(int holder, MissingRange.Builder range, long firstNanos, long lastNanos) {
    long count = range.getCount();
    ranges++;
    atDisconnects += range.getAtDisconnect() ? count : 0;
    byAgent.merge(range.getAgent(), count, Long::sum);
    spread(count, firstNanos, Math.max(firstNanos, lastNanos));
    range.setFromS(seconds(firstNanos)).setToS(seconds(lastNanos));
    if (listed.size() < LISTED || range.getFromS() < listed.element().getFromS()) {
      Descriptors.of(Protocol.class)
          .flatMap(
              protocol ->
                  protocol.fileOf(run.getSpec(), run.getId(), holder, range.getSender()).stream())
          .findFirst()
          .ifPresent(range::setFile);
      listed.add(range.build());
      if (listed.size() > LISTED) {
        listed.remove();
      }
    }
  }

  private void spread(long count, long firstNanos, long lastNanos) {
    if (rows.count() == 0) {
      return;
    }
    long placed = 0;
    int last = rows.at(lastNanos);
    for (int row = rows.at(firstNanos); row < last; row++) {
      double part = (double) (rows.endNanos(row) - firstNanos) / (lastNanos - firstNanos);
      long upToHere = (long) Math.ceil(part * (count - 1));
      byRow[row] += upToHere - placed;
      placed = upToHere;
    }
    byRow[last] += count - placed;
  }

  private double seconds(long nanos) {
    return Math.max(0, Math.round((nanos - rows.startNanos()) / 1e6)) / 1e3;
  }

  long inRow(int row) {
    return byRow[row];
  }

  void describe(Delivery.Builder delivery) {
    delivery
        .setMissingRanges(ranges)
        .setMissingAtDisconnects(atDisconnects)
        .putAllMissingByAgent(byAgent)
        .addAllMissing(listed.stream().sorted(EARLIEST_FIRST).toList());
    if (inNoRange > 0) {
      delivery.addNotes(
          "no range names "
              + Phrases.count(inNoRange, "missing message")
              + ": the target refused a part of a request, and did not say which");
    }
    if (omitsDisconnects && ranges > 0) {
      delivery.addNotes(
          "connections were renewed too often to list, so the count of messages that are missing"
              + " at a disconnect is a lower bound");
    }
  }
}
