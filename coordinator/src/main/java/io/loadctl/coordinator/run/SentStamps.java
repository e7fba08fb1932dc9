package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.MalformedCounters;
import io.loadctl.proto.v1.SenderDueTimes;
import io.loadctl.proto.v1.StreamPriorities;
import io.loadctl.traffic.delivery.Sequences;
import io.loadctl.traffic.ledger.Ledger;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Which stamped messages one holder had sent at the time of one report. Later reports do not change
 * its answers below {@link #settled}. For the leader's thread; callers must not change its sets.
 *
 * <p>Each settled sequence of a sender is surely sent, failed, unknown, or part of a request that
 * was {@link #partlyRefused}. A malformed message is not expected at the far end, so here it counts
 * as failed.
 */
public final class SentStamps {
  private final HolderReport report;
  private final UnsentSequences unsent;

  /** The sequences {@code [from, until)} of one sender. */
  public record Range(long from, long until) {}

  /** The target refused this many of the sequences {@code [from, until)}, and took the others. */
  public record PartlyRefused(long from, long until, long refused) {
    public long accepted() {
      return until - from - refused;
    }

    PartlyRefused followedBy(PartlyRefused next) {
      return new PartlyRefused(from, next.until, refused + next.refused);
    }
  }

  SentStamps(HolderReport report, UnsentSequences unsent) {
    this.report = report;
    this.unsent = unsent;
  }

  public int senders() {
    return report.getSenders().getSettledCount();
  }

  /** Every sequence below this is settled. */
  public long settled(int sender) {
    return report.getSenders().getSettled(sender);
  }

  /** How many were sent, with the accepted part of each partly refused request. */
  public long count() {
    return IntStream.range(0, senders()).mapToLong(this::count).sum();
  }

  /** The same for one sender. */
  public long count(int sender) {
    return settled(sender)
        - notSurelySent(sender).count(0, settled(sender))
        + partlyRefused(sender).stream().mapToLong(PartlyRefused::accepted).sum();
  }

  /** Ascending. There may be millions, so they are found as they are asked for. */
  public Iterable<Range> surelySent(int sender) {
    return () ->
        Stream.iterate(
                sentFrom(sender, 0),
                range -> range.from() < range.until(),
                range -> sentFrom(sender, range.until()))
            .iterator();
  }

  private Range sentFrom(int sender, long sequence) {
    long from = notSurelySent(sender).nextAbsent(sequence);
    return new Range(from, Math.min(notSurelySent(sender).nextPresent(from), settled(sender)));
  }

  /** Failed, unknown, or in a partly refused request. It may reach past {@link #settled}. */
  public Sequences notSurelySent(int sender) {
    return unsent.ofSender(sender).notSurelySent;
  }

  /** Ascending. Adjacent requests are joined. */
  public List<PartlyRefused> partlyRefused(int sender) {
    return unsent.ofSender(sender).partlyRefused.values().stream()
        .filter(request -> request.until() <= settled(sender))
        .toList();
  }

  /** Whether a connection ended in these sent sequences or right after, or began to fail there. */
  public boolean touchesDisconnect(int sender, long from, long until) {
    long nextSent = notSurelySent(sender).nextAbsent(until);
    return unsent.ofSender(sender).disconnects.nextPresent(from) <= nextSent;
  }

  public SelectedList selectedBy(String selector, int sender) {
    return unsent.ofSender(sender).selected.getOrDefault(selector, new SelectedList());
  }

  /** What the stream has sent by priority. It may be a batch ahead of {@link #settled}. */
  public StreamPriorities priorities(int stream) {
    // A run with one stream reports only the sum.
    return stream < report.getStreamPrioritiesCount()
        ? report.getStreamPriorities(stream)
        : StreamPriorities.newBuilder().putAllSent(report.getPrioritiesMap()).build();
  }

  public MalformedSequences malformed(int sender) {
    return unsent.ofSender(sender).malformed;
  }

  /** From the same report. */
  public List<MalformedCounters> malformedCounters() {
    return report.getMalformedList();
  }

  /** When some of its sequences were due, since the start. Empty until the holder has ended. */
  public Map<Long, Long> dueNanos(int sender) {
    Map<Long, Long> known = new HashMap<>();
    if (report.getSenders().getDueTimesCount() == senders()) {
      SenderDueTimes line = report.getSenders().getDueTimes(sender);
      for (int i = 0; i < Math.min(line.getSequencesCount(), line.getDueMicrosCount()); i++) {
        known.put(line.getSequences(i), line.getDueMicros(i) * 1_000);
      }
    }
    return known;
  }

  /** If so, what is counted by {@link #touchesDisconnect} is a lower bound. */
  public boolean omitsDisconnects() {
    return report.getSenders().getOmitsRenewals();
  }

  /** Why messages that failed may be taken for sent here, so that no loss is certain. */
  public Optional<String> doubt() {
    return Optional.of(unsent.problem()).filter(problem -> !problem.isEmpty());
  }

  /** What has gone wrong for this holder, with the target's own reasons. */
  public List<Fault> faults() {
    return report.getFaultsList();
  }

  /** The stream's counters, from the same report. */
  public Ledger ledger(int stream) {
    return stream < report.getStreamsCount() ? Ledger.of(report.getStreams(stream)) : Ledger.ZERO;
  }
}
