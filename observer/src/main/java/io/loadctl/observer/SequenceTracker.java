package io.loadctl.observer;

import io.loadctl.proto.v1.SenderSightings;
import io.loadctl.proto.v1.SequencePage;
import io.loadctl.traffic.delivery.DueTimes;
import io.loadctl.traffic.delivery.Sequences;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** Which of one sender's messages were seen. A message in order costs three stores. */
final class SequenceTracker {
  private static final int OVERHEAD_BYTES = 512;

  /** The first gaps are all dated, and later ones only this far apart. */
  private static final int DATED_GAPS = 128;

  private static final long DATING_NANOS = 250_000_000L;

  private static final int MAX_SOURCES = 256;
  private static final int SOURCE_BYTES = 72;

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

  /** The log that is being read, and the highest sequence that it has had. */
  private int source;

  private long highestOfSource = -1;
  private Map<Integer, Long> highestOfOtherSources = Map.of();

  SequenceTracker(int holder, int sender) {
    this.holder = holder;
    this.sender = sender;
  }

  /** Which of two files is read first is the observer's doing, so only order within one counts. */
  Arrival record(long sequence, long dueNanos, int from) {
    if (from != source) {
      changeSource(from);
    }
    if (sequence < next) {
      return recordLate(sequence);
    }
    highestOfSource = sequence;
    if (sequence > next) {
      endRun();
      dateGap(sequence, dueNanos);
      runFrom = sequence;
    }
    next = sequence + 1;
    highestDueNanos = dueNanos;
    return Arrival.IN_ORDER;
  }

  private void changeSource(int other) {
    if (highestOfSource >= 0) {
      if (highestOfOtherSources.isEmpty() || highestOfOtherSources.size() == MAX_SOURCES) {
        highestOfOtherSources = new HashMap<>();
      }
      highestOfOtherSources.put(source, highestOfSource);
    }
    source = other;
    highestOfSource = highestOfOtherSources.getOrDefault(other, -1L);
  }

  private Arrival recordLate(long sequence) {
    if (sequence >= runFrom || seen.contains(sequence)) {
      return Arrival.DUPLICATE;
    }
    add(sequence, sequence + 1);
    highestOfSource = Math.max(highestOfSource, sequence);
    return sequence < highestOfSource ? Arrival.REORDERED : Arrival.IN_ORDER;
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

  /** Has all below this sequence count as seen, which takes no memory. */
  void forgetBelow(long sequence) {
    endRun();
    seen.add(0, Math.min(sequence, next));
  }

  /** About how many bytes the set of seen sequences takes. */
  long gapBytes() {
    return seen.compact();
  }

  /** One more than the highest sequence seen. */
  long next() {
    return next;
  }

  /** Shrinks the sets, and returns about how many bytes the tracker takes. */
  long compact() {
    return OVERHEAD_BYTES
        + seen.compact()
        + unreported.compact()
        + dueTimes.bytes()
        + (long) highestOfOtherSources.size() * SOURCE_BYTES;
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
