package io.loadctl.agent.holder;

import io.loadctl.agent.transport.Batch;
import io.loadctl.proto.v1.Fault;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.LinkedHashMap;
import java.util.Map;
import org.HdrHistogram.Histogram;
import org.jspecify.annotations.Nullable;

/**
 * What one send loop has counted. Its thread takes the lock once a batch, and the link's thread
 * once a heartbeat, so a report is consistent and waits for no sender. Times are since the start.
 */
final class SendCounters {
  static final int PRIORITIES = 192;
  private static final int MAX_FAULTS = 32;

  private final int stream;
  private final @Nullable SentSequences sequences;
  private final LedgerSums past = new LedgerSums();
  private final Deque<LedgerSums> ended = new ArrayDeque<>();
  private final Histogram lagMicros = new Histogram(2);
  private final long[] priorities = new long[PRIORITIES];
  private final Map<String, Fault.Builder> faults = new LinkedHashMap<>();
  private LedgerSums current = new LedgerSums();
  private long second;
  private boolean complete;
  private long heldByTarget;
  private long heldByGenerator;
  private long settledAt;
  private long closingNanos;

  SendCounters(int stream, @Nullable SentSequences sequences) {
    this.stream = stream;
    this.sequences = sequences;
  }

  synchronized void beginAt(long firstSecond) {
    second = firstSecond;
  }

  synchronized void nextSecond() {
    past.add(current);
    ended.addLast(current);
    current = new LedgerSums();
    second++;
  }

  /** Nothing more will be counted. */
  synchronized void complete() {
    complete = true;
  }

  synchronized void closed(long tookNanos) {
    closingNanos = tookNanos;
  }

  synchronized void plan(long planned, long skipped) {
    current.planned += planned;
    current.skipped += skipped;
  }

  synchronized void heldBack(long byTarget, long byGenerator) {
    heldByTarget += byTarget;
    heldByGenerator += byGenerator;
  }

  synchronized void sent(Batch batch, int from, int until, long now) {
    current.sent += until - from;
    current.bytes += batch.start(until) - batch.start(from);
    settledAt = now;
    // Both are counted in runs, which are long when it matters.
    int lagFrom = from;
    int priorityFrom = from;
    for (int i = from + 1; i <= until; i++) {
      if (i == until || Math.abs(batch.dueNanos(i) - batch.dueNanos(lagFrom)) >= 8_000) {
        long lag = Math.max(0, now - batch.dueNanos(lagFrom)) / 1000;
        lagMicros.recordValueWithCount(lag, i - lagFrom);
        current.maxLagMicros = Math.max(current.maxLagMicros, lag);
        lagFrom = i;
      }
      int priority = batch.priority(priorityFrom);
      if (i == until || batch.priority(i) != priority) {
        if (priority >= 0) {
          priorities[priority] += i - priorityFrom;
        }
        priorityFrom = i;
      }
    }
  }

  synchronized void failed(long messages, String problem, long now) {
    if (messages > 0) {
      current.failed += messages;
      settledAt = now;
      fault(problem, messages, now);
    }
  }

  /** Fails whatever is planned and not accounted for. */
  synchronized void balance(String problem, long now) {
    LedgerSums total = new LedgerSums();
    addTotalTo(total);
    long open = total.planned - total.sent - total.failed - total.skipped;
    if (open > 0) {
      failed(open, problem, now);
    }
  }

  synchronized void fault(String problem, long times, long now) {
    String text =
        faults.size() < MAX_FAULTS || faults.containsKey(problem) ? problem : "other problems";
    Fault.Builder fault =
        faults.computeIfAbsent(text, key -> Fault.newBuilder().setText(key).setFirstNanos(now));
    fault.setCount(fault.getCount() + times);
  }

  synchronized void stampsSettled(int sender, long below) {
    if (sequences != null) {
      sequences.settled(sender, below);
    }
  }

  synchronized void stampsFailed(int sender, long from, long until, long now) {
    if (sequences != null && !sequences.failed(sender, from, until)) {
      fault("too many separate failures to list: some sent messages go unverified", 1, now);
    }
  }

  synchronized void disconnected(int sender, long sequence) {
    if (sequences != null) {
      sequences.disconnected(sender, sequence);
    }
  }

  synchronized void addTotalTo(LedgerSums total) {
    total.add(past);
    total.add(current);
  }

  /** Also forgets the seconds that are acknowledged. */
  synchronized void addTo(ProgressBuilder progress, long acknowledgedSeconds) {
    while (!ended.isEmpty() && second - ended.size() < acknowledgedSeconds) {
      ended.removeFirst();
    }
    long at = second - ended.size();
    for (LedgerSums row : ended) {
      progress.second(at++).add(row);
    }
    if (!complete) {
      progress.openSecond = Math.min(progress.openSecond, second);
    } else if (!current.isEmpty() && second >= acknowledgedSeconds) {
      progress.second(second).add(current);
    }
    addTotalTo(progress.streams.get(stream));
    progress.lagMicros.add(lagMicros);
    for (int priority = 0; priority < PRIORITIES; priority++) {
      progress.priorities[priority] += priorities[priority];
    }
    faults.values().forEach(fault -> progress.add(fault.build()));
    progress.heldByTarget = Math.max(progress.heldByTarget, heldByTarget);
    progress.heldByGenerator = Math.max(progress.heldByGenerator, heldByGenerator);
    progress.settledAt = Math.max(progress.settledAt, settledAt);
    progress.closingNanos = Math.max(progress.closingNanos, closingNanos);
    if (sequences != null) {
      sequences.addTo(progress.report.getSendersBuilder());
    }
  }
}
