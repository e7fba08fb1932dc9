package io.loadctl.agent.holder;

import io.loadctl.proto.v1.SenderDueTimes;
import io.loadctl.protocols.transport.Batch;
import java.util.Arrays;

/**
 * When one sender's sequences were due, as a few corners with straight lines between them. A steady
 * stream has two. Skipped messages get no sequence, so each stretch of them adds two more. When it
 * is full, it allows twice the error and keeps the corners that still matter.
 */
final class DueTimeLine {
  private static final long FIRST_ERROR_NANOS = 5_000_000;

  private final int capacity;
  private long errorNanos = FIRST_ERROR_NANOS;

  /** The corners, and after them the newest message. */
  private long[] sequences = new long[2];

  private long[] dueNanos = new long[2];
  private int size;

  // A line from the last corner passes all messages since then if its slope is between these.
  private double lowestSlope;
  private double highestSlope;

  DueTimeLine(int capacity) {
    this.capacity = capacity;
  }

  void add(Batch batch) {
    int last = batch.count() - 1;
    boolean close = Math.abs(batch.dueNanos(last) - batch.dueNanos(0)) <= errorNanos;
    for (int i = 0; i <= last; i += close ? Math.max(1, last) : 1) {
      add(batch.firstSequence() + i, batch.dueNanos(i));
    }
  }

  void add(long sequence, long due) {
    extend(sequence, due);
    while (size > capacity) {
      errorNanos *= 2;
      int corners = size;
      size = 0;
      // In place, since no corner moves to a later place than it had.
      for (int i = 0; i < corners; i++) {
        extend(sequences[i], dueNanos[i]);
      }
    }
  }

  private void extend(long sequence, long due) {
    if (size < 2 || !isOnLine(sequence, due)) {
      if (size == sequences.length) {
        sequences = Arrays.copyOf(sequences, 2 * size);
        dueNanos = Arrays.copyOf(dueNanos, 2 * size);
      }
      size++;
      lowestSlope = Double.NEGATIVE_INFINITY;
      highestSlope = Double.POSITIVE_INFINITY;
    }
    sequences[size - 1] = sequence;
    dueNanos[size - 1] = due;
    if (size > 1) {
      lowestSlope = Math.max(lowestSlope, slopeTo(sequence, due - errorNanos));
      highestSlope = Math.min(highestSlope, slopeTo(sequence, due + errorNanos));
    }
  }

  private boolean isOnLine(long sequence, long due) {
    double slope = slopeTo(sequence, due);
    return slope >= lowestSlope && slope <= highestSlope;
  }

  private double slopeTo(long sequence, long due) {
    return (double) (due - dueNanos[size - 2]) / (sequence - sequences[size - 2]);
  }

  SenderDueTimes toProto() {
    SenderDueTimes.Builder line = SenderDueTimes.newBuilder();
    for (int i = 0; i < size; i++) {
      line.addSequences(sequences[i]).addDueMicros(Math.floorDiv(dueNanos[i], 1_000));
    }
    return line.build();
  }
}
