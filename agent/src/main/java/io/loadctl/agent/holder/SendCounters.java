package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Fault;
import io.loadctl.proto.v1.HolderSecond;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.RequestCounters;
import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.ledger.Ledger;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What one send loop has counted. Its thread takes the lock once a batch, and the link's thread
 * once a heartbeat, so a report is consistent and waits for no sender. Times are since the start.
 */
final class SendCounters {
  static final int PRIORITIES = 192;

  private static final int MAX_FAULTS = 32;

  /** Messages that were due within this of each other are taken to have the same lag. */
  private static final long SAME_LAG_NANOS = 8_000;

  private final int stream;
  private final @Nullable SentSequences sequences;
  private final MalformedCounts malformed;
  private final Deque<HolderSecond> endedSeconds = new ArrayDeque<>();
  private final Histogram lagMicros = new Histogram(2);
  private final long[] priorities = new long[PRIORITIES];
  private final Map<String, Fault.Builder> faults = new LinkedHashMap<>();
  private final RequestCounters.Builder requests = RequestCounters.newBuilder();
  private final SampledWaits waits = new SampledWaits();
  private @Nullable Histogram ackMicros;
  private List<Remainder> remainders = List.of();

  // The ledger's columns as plain numbers, since counting a batch must allocate nothing.
  private long planned;
  private long sent;
  private long failed;
  private long skipped;
  private long unknown;
  private long bytes;

  private long second;
  private Ledger beforeThisSecond = Ledger.ZERO;
  private long maxLagMicros;
  private long unattributed;
  private long heldByTarget;
  private long heldByGenerator;
  private long settledAt;
  private long closingNanos;
  private boolean complete;

  SendCounters(int stream, @Nullable SentSequences sequences) {
    this.stream = stream;
    this.sequences = sequences;
    this.malformed = new MalformedCounts(sequences);
  }

  synchronized Ledger ledger() {
    return new Ledger(planned, sent, failed, skipped, unknown, bytes);
  }

  synchronized void beginAt(long firstSecond) {
    second = firstSecond;
  }

  synchronized void nextSecond() {
    endedSeconds.addLast(thisSecond());
    beforeThisSecond = ledger();
    maxLagMicros = 0;
    second++;
  }

  private HolderSecond thisSecond() {
    return HolderSecond.newBuilder()
        .setSecond(second)
        .setCounters(ledger().minus(beforeThisSecond).toCounters())
        .setMaxLagMicros(maxLagMicros)
        .build();
  }

  /** Nothing more will be counted. */
  synchronized void complete(List<Remainder> leftOver) {
    complete = true;
    remainders = leftOver;
  }

  synchronized void closed(long tookNanos) {
    closingNanos = tookNanos;
  }

  synchronized void plan(long newlyPlanned, long newlySkipped) {
    planned += newlyPlanned;
    skipped += newlySkipped;
  }

  synchronized void heldBack(long byTarget, long byGenerator) {
    heldByTarget += byTarget;
    heldByGenerator += byGenerator;
  }

  synchronized void sent(Batch batch, int from, int until, long now) {
    sent += until - from;
    bytes += batch.messageBytes(from, until);
    settledAt = now;
    // Both are counted in stretches, which are long when it matters.
    for (int first = from, end; first < until; first = end) {
      end = endOfLag(batch, first, until);
      countLag(now - batch.dueNanos(first), end - first);
    }
    for (int first = from, end; first < until; first = end) {
      end = batch.endOfPriority(first, until);
      countPriority(batch.priority(first), end - first);
    }
  }

  /** A batch's due times rise, so all have the first one's lag if the last one has. */
  private static int endOfLag(Batch batch, int first, int until) {
    long limit = batch.dueNanos(first) + SAME_LAG_NANOS;
    int end = batch.dueNanos(until - 1) < limit ? until : first + 1;
    while (end < until && batch.dueNanos(end) < limit) {
      end++;
    }
    return end;
  }

  /** Which were accepted is not known, so they count with the mean size and the longest lag. */
  synchronized void partlyRefused(
      Batch batch, int from, int until, int refused, String problem, long now) {
    int accepted = until - from - refused;
    sent += accepted;
    bytes += (long) batch.messageBytes(from, until) * accepted / (until - from);
    settledAt = now;
    if (accepted > 0) {
      countLag(now - batch.dueNanos(from), accepted);
    }
    int priority = batch.priority(from);
    boolean onlyPriority =
        unattributed == 0
            && batch.endOfPriority(from, until) == until
            && IntStream.range(0, PRIORITIES).allMatch(p -> p == priority || priorities[p] == 0);
    if (onlyPriority) {
      countPriority(priority, accepted);
    } else {
      unattributed += accepted;
    }
    failed(refused, problem, now);
  }

  private void countLag(long nanos, int messages) {
    long micros = Math.max(0, nanos) / 1000;
    lagMicros.recordValueWithCount(micros, messages);
    maxLagMicros = Math.max(maxLagMicros, micros);
  }

  private void countPriority(int priority, int messages) {
    if (priority >= 0) {
      priorities[priority] += messages;
    }
  }

  synchronized void failed(long messages, String problem, long now) {
    if (messages > 0) {
      failed += messages;
      settledAt = now;
      Fault.Builder fault = countFault(problem, messages, now);
      fault.setFailed(fault.getFailed() + messages);
    }
  }

  synchronized void unknown(long messages, String problem, long now) {
    unknown += messages;
    settledAt = now;
    Fault.Builder fault = countFault(problem, messages, now);
    fault.setUnknown(fault.getUnknown() + messages);
  }

  synchronized void fault(String problem, long times, long now) {
    countFault(problem, times, now);
  }

  private Fault.Builder countFault(String problem, long times, long now) {
    String text =
        faults.size() < MAX_FAULTS || faults.containsKey(problem) ? problem : "other problems";
    Fault.Builder fault =
        faults.computeIfAbsent(text, key -> Fault.newBuilder().setText(key).setFirstNanos(now));
    return fault.setCount(fault.getCount() + times);
  }

  synchronized void requested(long wireBytes, boolean retry) {
    requests
        .setRequests(requests.getRequests() + 1)
        .setRetries(requests.getRetries() + (retry ? 1 : 0))
        .setWireBytes(requests.getWireBytes() + wireBytes);
  }

  synchronized void acknowledged(long afterNanos) {
    if (ackMicros == null) {
      ackMicros = new Histogram(2);
    }
    ackMicros.recordValue(Math.max(0, afterNanos) / 1000);
  }

  /** Call it under one lock with the ledger's own count, so that no report comes between them. */
  synchronized void countMalformed(
      int sender, Batch batch, int from, int until, MalformedCounts.Outcome outcome, int refused) {
    if (MalformedCounts.concerns(batch)) {
      malformed.settle(sender, batch, from, until, outcome, refused);
    }
  }

  synchronized void waited(int sender, long sequence, long nanos) {
    waits.add(sender, sequence, nanos);
  }

  synchronized void stampsNumbered(int sender, Batch batch) {
    if (sequences != null) {
      sequences.numbered(sender, batch);
    }
  }

  synchronized void stampsSettled(int sender, long below) {
    if (sequences != null) {
      sequences.settled(sender, below);
    }
  }

  /** Notes an exception among the stamps, if the run has stamps. */
  synchronized void noteStamps(Consumer<SentSequences> note) {
    if (sequences != null) {
      note.accept(sequences);
    }
  }

  /** Also forgets the seconds that are acknowledged, and the exceptions that it hands over. */
  synchronized void addTo(ProgressBuilder progress, long acknowledgedSeconds) {
    while (!endedSeconds.isEmpty() && endedSeconds.getFirst().getSecond() < acknowledgedSeconds) {
      endedSeconds.removeFirst();
    }
    endedSeconds.forEach(progress::addSecond);
    if (!complete) {
      progress.stillCounting(second);
    } else if (!ledger().equals(beforeThisSecond) && second >= acknowledgedSeconds) {
      progress.addSecond(thisSecond());
    }
    progress.addStream(stream, ledger(), priorities, unattributed, requests);
    progress.addTimes(lagMicros, ackMicros, heldByTarget, heldByGenerator);
    waits.moveTo(progress::addWait);
    progress.addEnd(settledAt, closingNanos, remainders);
    malformed.addTo(progress, stream);
    long onlySkipped = failed + unknown == 0 ? skipped : 0;
    faults.values().forEach(fault -> progress.addFault(fault.setSkipped(onlySkipped).build()));
    if (sequences != null) {
      sequences.moveTo(progress.senders(), progress.delta(), complete);
      if (complete) {
        sequences.addDueTimesTo(progress.senders());
      }
    }
  }
}
