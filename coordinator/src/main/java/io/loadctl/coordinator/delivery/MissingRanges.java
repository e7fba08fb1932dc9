package io.loadctl.coordinator.delivery;

import static java.util.Objects.requireNonNull;

import io.loadctl.coordinator.report.Phrases;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.Delivery;
import io.loadctl.proto.v1.MissingRange;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.stamp.SenderNumbers;
import io.loadctl.traffic.targets.Descriptors;
import io.loadctl.traffic.targets.Protocol;
import java.util.Arrays;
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

  /** By stream, and then by row. */
  private final long[][] counts;

  private final PriorityQueue<MissingRange> listed = new PriorityQueue<>(EARLIEST_FIRST.reversed());
  private final Map<String, Long> byAgent = new TreeMap<>();
  private long ranges;
  private long atDisconnects;
  private long inNoRange;

  /** Missing messages that are beyond the agents' lists of the expected sequences. */
  private long inNoRow;

  private boolean omitsDisconnects;

  MissingRanges(TimelineRowIndex rows, RunReportOrBuilder run) {
    this.run = run;
    this.rows = rows;
    this.counts = new long[run.getSpec().getStreamsCount()][rows.count()];
  }

  /** Finds the gaps of a holder that sent nothing that was due after {@code endNanos}. */
  void add(Holder holder, ExpectedMessages expected, long endNanos) {
    omitsDisconnects |= holder.stamps().omitsDisconnects();
    long missing = expected.ofHolder(holder).missing();
    if (missing > 0) {
      byAgent.merge(holder.agent(), missing, Long::sum);
    }
    inNoRow += missing;
    expected
        .unseen(holder)
        .forEach(
            (sender, unseen) ->
                add(
                    holder,
                    sender,
                    expected.seen().sequences(holder.number(), sender),
                    unseen,
                    endNanos));
  }

  private void add(
      Holder holder,
      int sender,
      SeenSequences.OfSender ofSender,
      UnseenSequences unseen,
      long endNanos) {
    SentStamps stamps = holder.stamps();
    NavigableMap<Long, Long> dueNanos = dueTimes(ofSender, stamps, sender, endNanos);
    int stream = SenderNumbers.streamOf(run.getSpec(), sender);
    for (SentStamps.Range sent : stamps.surelySent(sender)) {
      for (long from = unseen.next(sent.from()), until;
          from < sent.until();
          from = unseen.next(until)) {
        until = unseen.endOfGap(from, sent.until());
        MissingRange.Builder range =
            MissingRange.newBuilder()
                .setAgent(holder.agent())
                .setStream(run.getSpec().getStreams(stream).getName())
                .setSender(sender)
                .setFirstSequence(from)
                .setCount(unseen.count(from, until))
                .setAtDisconnect(touchesDisconnect(stamps, sender, ofSender.sequences, sent, from));
        if (unseen.isOfSomePriorities()) {
          range.setLastSequence(until - 1);
        }
        add(holder.number(), range, estimate(dueNanos, from), estimate(dueNanos, until - 1));
        spread(counts[stream], dueNanos, unseen, from, until);
        inNoRow -= range.getCount();
      }
    }
    for (SentStamps.PartlyRefused request : stamps.partlyRefused(sender)) {
      long count = request.accepted() - ofSender.sequences.count(request.from(), request.until());
      if (count > 0 && !unseen.isOfSomePriorities()) {
        long first = estimate(dueNanos, request.from());
        inNoRange += count;
        inNoRow -= count;
        spread(
            counts[stream], count, first, Math.max(first, estimate(dueNanos, request.until() - 1)));
      }
    }
  }

  /** Whether a connection ended between the arrivals on both sides of a missing sequence. */
  private static boolean touchesDisconnect(
      SentStamps stamps, int sender, Sequences seen, SentStamps.Range sent, long missing) {
    return stamps.touchesDisconnect(
        sender,
        Math.max(seen.lastBelow(missing) + 1, sent.from()),
        Math.min(seen.nextPresent(missing), sent.until()));
  }

  private NavigableMap<Long, Long> dueTimes(
      SeenSequences.OfSender ofSender, SentStamps stamps, int sender, long endNanos) {
    NavigableMap<Long, Long> known = new TreeMap<>();
    // Only the sender knows where, in a gap, it skipped messages or its plan paused.
    stamps
        .dueNanos(sender)
        .forEach((sequence, due) -> known.put(sequence, rows.startNanos() + due));
    known.putAll(ofSender.dueTimes.known());
    if (ofSender.highest >= 0) {
      known.put(ofSender.highest, ofSender.highestDueNanos);
    }
    known.putIfAbsent(0L, rows.startNanos());
    known.putIfAbsent(stamps.settled(sender), Math.max(endNanos, ofSender.highestDueNanos));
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

  /** Between two sequences whose times are known, the messages were due evenly. */
  private void spread(
      long[] byRow,
      NavigableMap<Long, Long> dueNanos,
      UnseenSequences unseen,
      long from,
      long until) {
    for (long first = from, next; first < until; first = unseen.next(next)) {
      next = unseen.endOfGap(first, Math.min(until, requireNonNull(dueNanos.higherKey(first))));
      long firstNanos = estimate(dueNanos, first);
      spread(
          byRow,
          unseen.count(first, next),
          firstNanos,
          Math.max(firstNanos, estimate(dueNanos, next - 1)));
    }
  }

  private void spread(long[] byRow, long count, long firstNanos, long lastNanos) {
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

  /** Whether the rows add up to all that is missing. */
  boolean hasAllInRows() {
    return inNoRow <= 0;
  }

  long inRow(int row) {
    return Arrays.stream(counts).mapToLong(byRow -> byRow[row]).sum();
  }

  /** By the stream's name. Empty if the run has only one. */
  Map<String, Long> inRowByStream(int row) {
    Map<String, Long> byStream = new TreeMap<>();
    for (int stream = 0; counts.length > 1 && stream < counts.length; stream++) {
      if (counts[stream][row] > 0) {
        byStream.put(run.getSpec().getStreams(stream).getName(), counts[stream][row]);
      }
    }
    return byStream;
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
    if (!hasAllInRows()) {
      delivery
          .clearMissingAtDisconnects()
          .addNotes(
              "no range names "
                  + Phrases.count(inNoRow, "missing message")
                  + ": the count is exact, but only the totals of their priorities were kept");
    }
    if (omitsDisconnects && ranges > 0) {
      delivery.addNotes(
          "connections were renewed too often to list, so the count of messages that are missing"
              + " at a disconnect is a lower bound");
    }
  }
}
