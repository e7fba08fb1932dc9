package io.loadctl.observer;

import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SequencePage;
import io.loadctl.traffic.delivery.DueTimes;
import io.loadctl.traffic.delivery.Sequences;
import java.util.List;
import java.util.function.Consumer;

/** Which of one sender's messages were seen. A message in order costs two stores. */
final class SequenceTracker {
  private static final int OVERHEAD_BYTES = 512;

  /** The first gaps are all dated, and later ones only this far apart. */
  private static final int DATED_GAPS = 128;

  private static final long DATING_NANOS = 250_000_000L;

  enum Arrival {
    IN_ORDER,
    REORDERED,
    DUPLICATE
  }

  private final int holder;
  private final int sender;
  private final Sequences seen = new Sequences();
  private final DueTimes dueTimes = new DueTimes();
  private Sequences unreported = new Sequences();
  private DueTimes unreportedDueTimes = new DueTimes();
  private boolean changed;

  /** The newest run without a gap, {@code [runFrom, next)}, which is not in the sets yet. */
  private long runFrom;

  private long next;
  private long highestDueNanos;
  private long gaps;
  private long datedNanos;

  SequenceTracker(int holder, int sender) {
    this.holder = holder;
    this.sender = sender;
  }

  Arrival record(long sequence, long dueNanos) {
    if (sequence < next) {
      return recordLate(sequence);
    }
    if (sequence > next) {
      endRun();
      dateGap(sequence, dueNanos);
      runFrom = sequence;
    }
    next = sequence + 1;
    highestDueNanos = dueNanos;
    return Arrival.IN_ORDER;
  }

  private Arrival recordLate(long sequence) {
    if (sequence >= runFrom || seen.contains(sequence)) {
      return Arrival.DUPLICATE;
    }
    add(sequence, sequence + 1);
    return Arrival.REORDERED;
  }

  private void dateGap(long after, long dueNanos) {
    if (gaps++ < DATED_GAPS || dueNanos - datedNanos >= DATING_NANOS) {
      datedNanos = dueNanos;
      if (next > 0) {
        date(next - 1, highestDueNanos);
      }
      date(after, dueNanos);
    }
  }

  private void date(long sequence, long dueNanos) {
    dueTimes.put(sequence, dueNanos);
    unreportedDueTimes.put(sequence, dueNanos);
  }

  private void endRun() {
    if (runFrom < next) {
      add(runFrom, next);
      runFrom = next;
    }
  }

  private void add(long from, long until) {
    seen.add(from, until);
    unreported.add(from, until);
    changed = true;
  }

  /** One more than the highest sequence seen. */
  long next() {
    return next;
  }

  /** Shrinks the sets, and returns about how many bytes the tracker takes. */
  long compact() {
    return OVERHEAD_BYTES + seen.compact() + unreported.compact() + dueTimes.bytes();
  }

  /** Gives what is new, or everything, a page at a time. */
  void reportChanges(boolean everything, Consumer<SenderSightings> listener) {
    endRun();
    if (!changed && !everything) {
      return;
    }
    List<SequencePage> pages = (everything ? seen : unreported).pages();
    SenderSightings.Builder sightings =
        SenderSightings.newBuilder()
            .setHolder(holder)
            .setSender(sender)
            .setHighest(next - 1)
            .setHighestDueNanos(highestDueNanos)
            .putAllDueNanos((everything ? dueTimes : unreportedDueTimes).known());
    for (SequencePage page : pages) {
      listener.accept(sightings.addPages(page).build());
      sightings.clearPages().clearDueNanos();
    }
    unreported = new Sequences();
    unreportedDueTimes = new DueTimes();
    changed = false;
  }
}
