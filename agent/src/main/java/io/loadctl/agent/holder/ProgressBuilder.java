package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.HolderReport;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.proto.v1.LedgerDelta;
import io.loadctl.proto.v1.MalformedCounters;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.RequestCounters;
import io.loadctl.proto.v1.SenderLedger;
import io.loadctl.proto.v1.StreamPriorities;
import io.loadctl.proto.v1.TimedMessage;
import io.loadctl.traffic.delivery.Latencies;
import io.loadctl.traffic.delivery.LatencySample;
import io.loadctl.traffic.ledger.Ledger;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/** The counters of a holder's send loops, added up into its report. */
final class ProgressBuilder {
  private final HolderReport.Builder report = HolderReport.newBuilder();
  private final LedgerDelta.Builder delta = LedgerDelta.newBuilder();
  private final List<StreamSums> streams;
  private final NavigableMap<Long, HolderSecond> seconds = new TreeMap<>();
  private final Map<String, Fault> faults = new LinkedHashMap<>();
  private final Histogram lagMicros = new Histogram(2);
  private @Nullable Histogram ackMicros;

  /** The first second that some send loop is still counting. */
  private long openSecond = Long.MAX_VALUE;

  private static final class StreamSums {
    final StreamPriorities.Builder priorities = StreamPriorities.newBuilder();
    final RequestCounters.Builder requests = RequestCounters.newBuilder();
    Ledger ledger = Ledger.ZERO;
  }

  ProgressBuilder(int streamCount) {
    streams = Stream.generate(StreamSums::new).limit(streamCount).toList();
  }

  SenderLedger.Builder senders() {
    return report.getSendersBuilder();
  }

  /** What is new since the last report. */
  LedgerDelta.Builder delta() {
    return delta;
  }

  void stillCounting(long second) {
    openSecond = Math.min(openSecond, second);
  }

  void addSecond(HolderSecond second) {
    seconds.merge(
        second.getSecond(),
        second,
        (a, b) ->
            a.toBuilder()
                .setCounters(
                    Ledger.of(a.getCounters()).plus(Ledger.of(b.getCounters())).toCounters())
                .setMaxLagMicros(Math.max(a.getMaxLagMicros(), b.getMaxLagMicros()))
                .build());
  }

  void addStream(
      int stream,
      Ledger ledger,
      long[] byPriority,
      long unattributed,
      RequestCounters.Builder requests) {
    StreamSums sums = streams.get(stream);
    sums.ledger = sums.ledger.plus(ledger);
    for (int priority = 0; priority < byPriority.length; priority++) {
      long sent = byPriority[priority];
      if (sent > 0) {
        sums.priorities.putSent(priority, sums.priorities.getSentOrDefault(priority, 0) + sent);
        report.putPriorities(priority, report.getPrioritiesOrDefault(priority, 0) + sent);
      }
    }
    sums.priorities.setUnattributed(sums.priorities.getUnattributed() + unattributed);
    sums.requests
        .setRequests(sums.requests.getRequests() + requests.getRequests())
        .setRetries(sums.requests.getRetries() + requests.getRetries())
        .setWireBytes(sums.requests.getWireBytes() + requests.getWireBytes());
  }

  /** Send loops wait side by side, so the holder was held back for as long as the slowest. */
  void addTimes(Histogram lag, @Nullable Histogram ack, long heldByTarget, long heldByGenerator) {
    lagMicros.add(lag);
    if (ack != null) {
      ackMicros = ackMicros == null ? new Histogram(2) : ackMicros;
      ackMicros.add(ack);
    }
    report
        .setHeldByTargetNanos(Math.max(report.getHeldByTargetNanos(), heldByTarget))
        .setHeldByGeneratorNanos(Math.max(report.getHeldByGeneratorNanos(), heldByGenerator));
  }

  void addEnd(long settledAt, long closingNanos, List<Remainder> remainders) {
    report
        .setEndedNanos(Math.max(report.getEndedNanos(), settledAt))
        .setClosingNanos(Math.max(report.getClosingNanos(), closingNanos))
        .addAllRemainders(remainders);
  }

  void addMalformed(MalformedCounters counters) {
    report.addMalformed(counters);
  }

  void addWait(TimedMessage.Builder wait) {
    if (report.getWaitsCount() < LatencySample.MOST_IN_A_REPORT) {
      report.addWaits(wait);
    }
  }

  void addFault(Fault fault) {
    faults.merge(
        fault.getText(),
        fault,
        (a, b) ->
            a.toBuilder()
                .setCount(a.getCount() + b.getCount())
                .setFailed(a.getFailed() + b.getFailed())
                .setUnknown(a.getUnknown() + b.getUnknown())
                .setSkipped(a.getSkipped() + b.getSkipped())
                .setFirstNanos(Math.min(a.getFirstNanos(), b.getFirstNanos()))
                .build());
  }

  HolderReport.Builder toReport(boolean last) {
    boolean hasRequests = streams.stream().anyMatch(sums -> sums.requests.getRequests() > 0);
    for (StreamSums sums : streams) {
      report.addStreams(sums.ledger.toCounters());
      // With one stream they would only repeat the sum.
      if (streams.size() > 1 || sums.priorities.getUnattributed() > 0) {
        report.addStreamPriorities(sums.priorities);
      }
      if (hasRequests) {
        report.addRequests(sums.requests);
      }
    }
    if (ackMicros != null) {
      report.setAckMicros(Latencies.encode(ackMicros));
    }
    if (!last) {
      report.clearEndedNanos().clearClosingNanos().clearRemainders();
      senders().clearDueTimes();
    }
    if (senders().build().equals(SenderLedger.getDefaultInstance())) {
      report.clearSenders();
    }
    return report
        .addAllSeconds(seconds.headMap(openSecond, false).values())
        .setLagMicros(Latencies.encode(lagMicros))
        .addAllFaults(faults.values());
  }
}
