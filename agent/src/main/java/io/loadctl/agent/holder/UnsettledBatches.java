package io.loadctl.agent.holder;

import io.loadctl.protocols.transport.Batch;
import io.loadctl.protocols.transport.LoopTasks;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;

/**
 * One sender's batches in flight, oldest first, and its next sequence. A connection may settle them
 * in any order. Only the send loop's thread may call it.
 */
final class UnsettledBatches implements Batch.Outcomes {
  private final int sender;
  private final Settlements settlements;
  private final LoopTasks tasks;
  private final Listener listener;
  private final Deque<Batch> batches = new ArrayDeque<>(2);
  private long nextSequence;
  private long waitingSinceMonotonic;
  private boolean closed;

  @FunctionalInterface
  interface Listener {
    /** Some messages are settled; {@code taken} if the target took any of them. */
    void settled(boolean taken);
  }

  /**
   * @param sender its number in the holder, for stamps; negative for an idle connection
   */
  UnsettledBatches(int sender, Settlements settlements, LoopTasks tasks, Listener listener) {
    this.sender = sender;
    this.settlements = settlements;
    this.tasks = tasks;
    this.listener = listener;
  }

  int sender() {
    return sender;
  }

  long nextSequence() {
    return nextSequence;
  }

  boolean isEmpty() {
    return batches.isEmpty();
  }

  List<Batch> all() {
    return List.copyOf(batches);
  }

  /** For how long it has had batches and none of their messages was settled. */
  long waitedNanos(long monotonic) {
    return batches.isEmpty() ? 0 : monotonic - waitingSinceMonotonic;
  }

  void add(Batch batch, long monotonic) {
    if (batches.isEmpty()) {
      waitingSinceMonotonic = monotonic;
    }
    if (!batch.isMarker()) {
      nextSequence += batch.count();
      settlements.numbered(sender, batch);
    }
    batch.setSentAt(monotonic);
    batches.addLast(batch);
    settlements.begun();
  }

  void failAll(String problem) {
    all().forEach(batch -> batch.failed(batch.unsettled(), problem));
  }

  /** After a crash: what a connection still settles is already counted, as unknown. */
  void close() {
    closed = true;
  }

  boolean isClosed() {
    return closed;
  }

  /** Frees the batches of a closed sender, once no connection will touch them again. */
  void free() {
    batches.forEach(settlements::ended);
    batches.clear();
  }

  void disconnected(boolean renewal) {
    if (sender >= 0) {
      settlements.disconnected(sender, firstUnsettled(), renewal);
    }
  }

  /** Written out, as the lambda that the other outcomes use would be garbage for every batch. */
  @Override
  public void sent(Batch batch, int from, int until) {
    try {
      if (!closed) {
        long monotonic = settlements.monotonic();
        settlements.sent(sender, batch, from, until, monotonic);
        settled(batch, true, monotonic);
      }
    } catch (Throwable thrown) {
      tasks.failed(thrown);
    }
  }

  @Override
  public void failed(Batch batch, int from, int until, String problem) {
    settle(batch, false, () -> settlements.failed(sender, batch, from, until, problem));
  }

  @Override
  public void unknown(Batch batch, int from, int until, String problem) {
    settle(batch, false, () -> settlements.unknown(sender, batch, from, until, problem));
  }

  @Override
  public void partlyRefused(Batch batch, int from, int until, int refused, String problem) {
    if (!batch.isMarker()) {
      settle(
          batch,
          refused < until - from,
          () -> settlements.partlyRefused(sender, batch, from, until, refused, problem));
    } else if (refused > 0) {
      failed(batch, from, until, problem);
    } else {
      sent(batch, from, until);
    }
  }

  @Override
  public void written(Batch batch, long agoNanos) {
    batch.setSentAt(Math.max(batch.sentAt(), settlements.monotonic() - agoNanos));
  }

  @Override
  public void requested(long wireBytes, boolean retry) {
    settlements.requested(wireBytes, retry);
  }

  @Override
  public void acknowledged(long afterNanos) {
    settlements.acknowledged(afterNanos);
  }

  @Override
  public void targetIsBusy() {
    settlements.targetIsBusy();
  }

  private void settle(Batch batch, boolean taken, Runnable count) {
    if (!closed) {
      tasks.now(
          () -> {
            count.run();
            settled(batch, taken, settlements.monotonic());
          });
    }
  }

  private void settled(Batch batch, boolean taken, long monotonic) {
    waitingSinceMonotonic = monotonic;
    if (batch.unsettled() == 0 && batches.remove(batch)) {
      settlements.ended(batch);
    }
    settlements.settledBelow(sender, firstUnsettled());
    listener.settled(taken);
  }

  private long firstUnsettled() {
    if (!batches.isEmpty()) {
      for (Batch batch : batches) {
        if (!batch.isMarker()) {
          return batch.firstSequence() + batch.next();
        }
      }
    }
    return nextSequence;
  }
}
