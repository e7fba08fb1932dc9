package io.loadctl.coordinator.delivery;

import io.loadctl.coordinator.report.GoodMessages;
import io.loadctl.coordinator.run.Observation.Holder;
import io.loadctl.coordinator.run.SelectedList;
import io.loadctl.coordinator.run.SentStamps;
import io.loadctl.proto.v1.RunReportOrBuilder;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.traffic.delivery.Expectation;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.stamp.SenderNumbers;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Sets what one place was to get against what its observers saw. They keep all other arrivals out
 * of their sets. So under a selector of priorities the holders' totals by priority are enough to
 * count the missing messages, and only naming them takes a {@link SelectedList}.
 */
record ExpectedMessages(RunSpec spec, Expectation expectation, SeenSequences seen) {
  /** Sent messages: all, those that the place was to get, and those of them that it got. */
  record Counts(long sent, long expected, long received) {
    static final Counts ZERO = new Counts(0, 0, 0);

    Counts plus(Counts other) {
      return new Counts(sent + other.sent, expected + other.expected, received + other.received);
    }

    long missing() {
      return expected - received;
    }
  }

  Counts total(List<Holder> holders) {
    return holders.stream().flatMap(this::byStream).reduce(Counts.ZERO, Counts::plus);
  }

  Counts ofStream(List<Holder> holders, int stream) {
    return holders.stream().map(holder -> of(holder, stream)).reduce(Counts.ZERO, Counts::plus);
  }

  Counts ofHolder(Holder holder) {
    return total(List.of(holder));
  }

  private Stream<Counts> byStream(Holder holder) {
    return IntStream.range(0, spec.getStreamsCount()).mapToObj(stream -> of(holder, stream));
  }

  private Counts of(Holder holder, int stream) {
    SentStamps stamps = holder.stamps();
    long sent = senders(holder, stream).mapToLong(stamps::count).sum();
    if (!expectation.hasStream(stream)) {
      return new Counts(sent, 0, 0);
    }
    long received = senders(holder, stream).mapToLong(each -> seen.received(holder, each)).sum();
    if (!isSplit(holder, stream)) {
      return new Counts(sent, sent, received);
    }
    // Nobody knows which priorities the target took of a request that it partly refused. Of such
    // a request, the messages that arrived are the ones that count as expected.
    long accepted = 0;
    long arrivedOfAccepted = 0;
    for (int sender : senders(holder, stream).toArray()) {
      for (SentStamps.PartlyRefused request : stamps.partlyRefused(sender)) {
        accepted += request.accepted();
        arrivedOfAccepted += seen.received(holder, sender, request);
      }
    }
    long selected = withPriority(stamps, stream, expectation::hasPriority);
    long surelyReceived = Math.min(selected, received - arrivedOfAccepted);
    // The totals by priority may hold a last batch that the ledger does not have as sent yet.
    long unsettled = Math.max(0, withPriority(stamps, stream, any -> true) - (sent - accepted));
    return new Counts(
        sent,
        Math.max(surelyReceived, selected - unsettled) + arrivedOfAccepted,
        surelyReceived + arrivedOfAccepted);
  }

  /** Whether some of the sent messages may have been for this place, or not. */
  boolean isUnsure(List<Holder> holders) {
    return expectation.isByPriority()
        && !expectation.isNothing()
        && holders.stream()
            .anyMatch(
                holder ->
                    IntStream.range(0, spec.getStreamsCount())
                        .anyMatch(
                            stream -> holder.stamps().priorities(stream).getUnattributed() > 0));
  }

  /** Whether the selector leaves out some of the priorities that this holder has sent. */
  private boolean isSplit(Holder holder, int stream) {
    SentStamps stamps = holder.stamps();
    if (!expectation.isByPriority()) {
      return false;
    }
    long selected = withPriority(stamps, stream, expectation::hasPriority);
    return selected < withPriority(stamps, stream, any -> true)
        || selected < senders(holder, stream).mapToLong(stamps::count).sum();
  }

  private static long withPriority(SentStamps stamps, int stream, IntPredicate priorities) {
    return stamps.priorities(stream).getSentMap().entrySet().stream()
        .filter(sent -> priorities.test(sent.getKey()))
        .mapToLong(Map.Entry::getValue)
        .sum();
  }

  private IntStream senders(Holder holder, int stream) {
    return IntStream.range(
        SenderNumbers.first(spec, stream),
        Math.min(SenderNumbers.first(spec, stream + 1), holder.stamps().senders()));
  }

  /** By sender, for each of the holder's streams that has missing messages. */
  Map<Integer, UnseenSequences> unseen(Holder holder) {
    Map<Integer, UnseenSequences> bySender = new TreeMap<>();
    for (int stream = 0; stream < spec.getStreamsCount(); stream++) {
      if (of(holder, stream).missing() > 0) {
        boolean split = isSplit(holder, stream);
        for (int sender : senders(holder, stream).toArray()) {
          bySender.put(
              sender,
              new UnseenSequences(
                  seen.sequences(holder.number(), sender).sequences,
                  split ? selected(holder, sender).sequences() : null));
        }
      }
    }
    return bySender;
  }

  private SelectedList selected(Holder holder, int sender) {
    return holder.stamps().selectedBy(expectation.selector(), sender);
  }

  /** How many of these holders' expected messages were not seen, although a later one was. */
  long overtaken(List<Holder> holders) {
    long overtaken = 0;
    for (Holder holder : holders) {
      for (Map.Entry<Integer, UnseenSequences> each : unseen(holder).entrySet()) {
        int sender = each.getKey();
        long highest = seen.sequences(holder.number(), sender).highest;
        long until = Math.max(0, Math.min(holder.stamps().settled(sender), highest));
        overtaken += each.getValue().countBelow(until, holder.stamps().notSurelySent(sender));
      }
    }
    return overtaken;
  }

  /**
   * How many of the ledger's unknown messages the place may have been meant to get. A lost agent
   * does not tell their priorities, so this may be too high, and is never too low.
   */
  long unknown(List<Holder> holders, RunReportOrBuilder report) {
    if (expectation.isAll()) {
      return GoodMessages.of(report.getTotals()).getUnknown();
    }
    long unknown =
        IntStream.range(0, report.getStreamsCount())
            .filter(expectation::hasStream)
            .mapToLong(
                stream -> GoodMessages.of(report.getStreams(stream).getTotals()).getUnknown())
            .sum();
    if (unknown == 0 || expectation.isNothing()) {
      return 0;
    }
    return expectation.isByPriority() && holders.stream().noneMatch(Holder::lost)
        ? Math.min(unknown, holders.stream().mapToLong(this::selectedAndNotSurelySent).sum())
        : unknown;
  }

  /** Past the end of a list, every sequence may be selected. */
  private long selectedAndNotSurelySent(Holder holder) {
    long count = 0;
    for (int sender = 0; sender < holder.stamps().senders(); sender++) {
      Sequences unsure = holder.stamps().notSurelySent(sender);
      SelectedList list = selected(holder, sender);
      count += list.sequences().countCommon(unsure, list.until());
      count += unsure.count(list.until(), holder.stamps().settled(sender));
    }
    return count;
  }
}
