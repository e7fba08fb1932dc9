package io.loadctl.agent.holder;

import io.loadctl.traffic.profile.Profile;
import io.loadctl.traffic.share.Share;
import java.util.ArrayList;
import java.util.List;

/**
 * What a holder is to do, as its send loops read it. Times are since the start.
 *
 * @param startNanos the start on the fleet's clock, or {@link #NEVER} while the run prepares
 * @param firstSecond where the holder's timeline begins
 * @param spans every grant that the holder has taken up, in that order
 */
record AssignmentSnapshot(
    long startNanos,
    long firstSecond,
    long stopNanos,
    List<Profile> profiles,
    List<Span> spans,
    int markers) {
  static final long NEVER = Long.MAX_VALUE;

  record Span(Share share, long fromNanos, long untilNanos) {}

  boolean hasStart() {
    return startNanos != NEVER;
  }

  /** The times at which any grant is held. Later grants only extend the list or its last entry. */
  List<Span> union() {
    List<Span> union = new ArrayList<>();
    for (Span span : spans) {
      Span last = union.isEmpty() ? null : union.get(union.size() - 1);
      if (last == null || span.fromNanos > last.untilNanos) {
        union.add(new Span(Share.ALL, span.fromNanos, span.untilNanos));
      } else if (span.untilNanos > last.untilNanos) {
        union.set(union.size() - 1, new Span(Share.ALL, last.fromNanos, span.untilNanos));
      }
    }
    return union;
  }
}
