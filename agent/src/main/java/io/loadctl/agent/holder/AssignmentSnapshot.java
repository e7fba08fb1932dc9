package io.loadctl.agent.holder;

import io.loadctl.proto.v1.Deck;
import io.loadctl.proto.v1.Remainder;
import io.loadctl.proto.v1.RemainderStep;
import io.loadctl.traffic.profile.Profile;
import java.util.ArrayList;
import java.util.List;

/**
 * What a holder is to do, as its send loops read it. Times are since the start.
 *
 * @param startNanos the start on the fleet's clock, or {@link #NEVER} while the run prepares
 * @param firstSecond where the holder's timeline begins
 * @param spans every grant that the holder has taken up, in that order
 * @param markers as in the assignment, like {@code lateMarkers}
 */
record AssignmentSnapshot(
    long startNanos,
    long firstSecond,
    long stopNanos,
    List<Profile> profiles,
    List<Span> spans,
    int markers,
    boolean lateMarkers) {
  static final long NEVER = Long.MAX_VALUE;

  private static final RemainderStep EVERY_CARD =
      RemainderStep.newBuilder()
          .setDeck(Deck.newBuilder().setRows(1).setColumns(1))
          .addCards(0)
          .build();

  /**
   * One grant.
   *
   * @param remainders if there are any, it is for these and not for its cards
   */
  record Span(RemainderStep cards, List<Remainder> remainders, long fromNanos, long untilNanos) {
    Span until(long nanos) {
      return new Span(cards, remainders, fromNanos, nanos);
    }
  }

  boolean hasStop() {
    return stopNanos != NEVER;
  }

  boolean hasStart() {
    return startNanos != NEVER;
  }

  /** The times at which any grant is held. Later grants only extend the list or its last entry. */
  List<Span> union() {
    List<Span> union = new ArrayList<>();
    for (Span span : spans) {
      if (!span.remainders.isEmpty()) {
        continue;
      }
      Span last = union.isEmpty() ? null : union.get(union.size() - 1);
      if (last == null || span.fromNanos > last.untilNanos) {
        union.add(new Span(EVERY_CARD, List.of(), span.fromNanos, span.untilNanos));
      } else if (span.untilNanos > last.untilNanos) {
        union.set(union.size() - 1, last.until(span.untilNanos));
      }
    }
    return union;
  }
}
