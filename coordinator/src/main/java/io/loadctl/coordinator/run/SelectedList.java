package io.loadctl.coordinator.run;

import io.loadctl.proto.v1.SelectedSequences;
import io.loadctl.traffic.delivery.Sequences;
import java.util.BitSet;

/** Which of one sender's first sequences have a priority that one place expects. */
public final class SelectedList {
  private final Sequences sequences = new Sequences();
  private long until;

  SelectedList() {}

  void add(SelectedSequences piece) {
    BitSet bits = BitSet.valueOf(piece.getBits().asReadOnlyByteBuffer());
    for (int first = bits.nextSetBit(0), end; first >= 0; first = bits.nextSetBit(end)) {
      end = bits.nextClearBit(first);
      sequences.add(piece.getFrom() + first, piece.getFrom() + end);
    }
    sequences.compact();
    until = piece.getUntil();
  }

  /** Whether or not they were sent. */
  public Sequences sequences() {
    return sequences;
  }

  /** Nothing is known of the sequences from this one on. */
  public long until() {
    return until;
  }
}
