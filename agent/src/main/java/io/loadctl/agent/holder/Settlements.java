package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.traffic.delivery.LatencySample;

/**
 * Books what becomes of one send loop's batches, and frees them. It knows how many are in flight
 * and when the target last took anything. Only the loop's thread may call it.
 */
final class Settlements {

  private final String target;
  private final boolean stamped;
  private final long targetWaitNanos;
  private final int holder;
  private final AssignmentTracker tracker;
  private final SendCounters counters;
  private final OwedMarkers markers;
  private final BatchMemory memory;
  private int inFlight;
  private long tookAtMonotonic;
  private long busyUntilMonotonic = Long.MIN_VALUE;

  Settlements(
      SendLoopConfig config,
      AssignmentTracker tracker,
      SendCounters counters,
      OwedMarkers markers,
      BatchMemory memory) {
    target = config.target();
    stamped = config.stamped();
    targetWaitNanos = config.targetWaitNanos();
    holder = config.holder();
    this.tracker = tracker;
    this.counters = counters;
    this.markers = markers;
    this.memory = memory;
  }

  long monotonic() {
    return tracker.clock().monotonicNanos();
  }

  int inFlight() {
    return inFlight;
  }

  /** When the target last took a message. */
  long tookAtMonotonic() {
    return tookAtMonotonic;
  }

  void targetIsBusy() {
    busyUntilMonotonic = monotonic() + targetWaitNanos;
  }

  /** Whether the target has sent a keep-alive within {@code --target-wait}. */
  boolean isTargetBusy(long monotonic) {
    return monotonic < busyUntilMonotonic;
  }

  void begun() {
    inFlight++;
  }

  void ended(Batch batch) {
    inFlight--;
    memory.give(batch);
  }

  void sent(int sender, Batch batch, int from, int until, long monotonic) {
    tookAtMonotonic = monotonic;
    noteWaits(sender, batch, from, until);
    if (batch.isMarker()) {
      markers.taken();
    } else {
      synchronized (counters) {
        counters.sent(batch, from, until, tracker.elapsedAt(monotonic));
        counters.countMalformed(sender, batch, from, until, MalformedCounts.Outcome.SENT, 0);
      }
    }
  }

  void failed(int sender, Batch batch, int from, int until, String problem) {
    long first = batch.firstSequence();
    String text = cannotSend(problem);
    if (batch.isMarker()) {
      fault(text);
    } else {
      synchronized (counters) {
        counters.failed(until - from, text, elapsed());
        counters.countMalformed(sender, batch, from, until, MalformedCounts.Outcome.FAILED, 0);
      }
      counters.noteStamps(stamps -> stamps.failed(sender, first + from, first + until));
    }
  }

  void unknown(int sender, Batch batch, int from, int until, String problem) {
    long first = batch.firstSequence();
    String text = "cannot tell what " + target + " took: " + problem;
    if (batch.isMarker()) {
      fault(text);
    } else {
      synchronized (counters) {
        counters.unknown(until - from, text, elapsed());
        counters.countMalformed(sender, batch, from, until, MalformedCounts.Outcome.UNKNOWN, 0);
      }
      counters.noteStamps(stamps -> stamps.unknown(sender, first + from, first + until));
    }
  }

  void partlyRefused(int sender, Batch batch, int from, int until, int refused, String problem) {
    long first = batch.firstSequence();
    tookAtMonotonic = refused < until - from ? monotonic() : tookAtMonotonic;
    noteWaits(sender, batch, from, until);
    synchronized (counters) {
      counters.partlyRefused(batch, from, until, refused, cannotSend(problem), elapsed());
      counters.countMalformed(sender, batch, from, until, MalformedCounts.Outcome.SENT, refused);
    }
    // The list of stamps expects only good messages at the far end.
    int notExpected = Math.max(refused, batch.malformed(from, until));
    counters.noteStamps(
        stamps -> stamps.partlyRefused(sender, first + from, first + until, notExpected));
  }

  void numbered(int sender, Batch batch) {
    if (stamped) {
      counters.stampsNumbered(sender, batch);
    }
  }

  void settledBelow(int sender, long sequence) {
    if (stamped) {
      counters.stampsSettled(sender, sequence);
    }
  }

  void disconnected(int sender, long sequence, boolean renewal) {
    counters.noteStamps(stamps -> stamps.disconnected(sender, sequence, renewal));
  }

  void requested(long wireBytes, boolean retry) {
    counters.requested(wireBytes, retry);
  }

  void acknowledged(long afterNanos) {
    counters.acknowledged(afterNanos);
  }

  void lostConnection(String problem) {
    fault("lost the connection to " + target + ": " + problem);
  }

  void fault(String text) {
    counters.fault(text, 1, elapsed());
  }

  String cannotSend(String problem) {
    return "cannot send to " + target + ": " + problem;
  }

  /** Notes how long the agent kept those that are in the sample. */
  private void noteWaits(int sender, Batch batch, int from, int until) {
    if (!stamped || !tracker.snapshot().hasStart()) {
      return;
    }
    long first = batch.firstSequence();
    long sentAt = tracker.elapsedAt(batch.sentAt());
    if (batch.isMarker()) {
      counters.waited(sender, first, sentAt - batch.dueNanos(0));
      return;
    }
    for (long sequence = LatencySample.next(holder, sender, first + from);
        sequence < first + until;
        sequence = LatencySample.next(holder, sender, sequence + 1)) {
      counters.waited(sender, sequence, sentAt - batch.dueNanos((int) (sequence - first)));
    }
  }

  private long elapsed() {
    return tracker.elapsedAt(monotonic());
  }
}
