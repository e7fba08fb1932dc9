package io.loadctl.traffic.share;

import io.loadctl.proto.v1.RemainderStep;
import java.util.List;

/**
 * A share of a share, and so on, where each step may also leave out its first messages. Immutable;
 * its methods allocate nothing.
 *
 * <p>An agent holds every other message, and one of its two threads has sent 10 of its own. What is
 * left of that thread's part is two steps: the agent's cards, then the thread's with a skip of 10.
 */
public final class NarrowedShare {
  private final Share[] shares;
  private final long[] skips;

  public NarrowedShare(List<RemainderStep> steps) {
    shares = steps.stream().map(s -> Share.of(s.getDeck(), s.getCardsList())).toArray(Share[]::new);
    skips = steps.stream().mapToLong(RemainderStep::getSkip).toArray();
  }

  /** How many of the messages with an index below this one are in it. */
  public long countBelow(long index) {
    long count = index;
    for (int i = 0; i < shares.length; i++) {
      count = Math.max(0, shares[i].countBelow(count) - skips[i]);
    }
    return count;
  }

  /** The index in the plan of its message with this ordinal, from 0. */
  public long indexOf(long ordinal) {
    long index = ordinal;
    for (int i = shares.length - 1; i >= 0; i--) {
      index = shares[i].indexOf(index + skips[i]);
    }
    return index;
  }
}
