package io.loadctl.coordinator.delivery;

import io.loadctl.traffic.delivery.Sequences;
import org.jspecify.annotations.Nullable;

/** The sequences of one sender that a place expects and has not seen, whether sent or not. */
final class UnseenSequences {
  private final Sequences seen;

  /** Null if the place expects every sequence. */
  private final @Nullable Sequences members;

  UnseenSequences(Sequences seen, @Nullable Sequences expected) {
    this.seen = seen;
    this.members = expected == null ? null : expected.minus(seen);
  }

  boolean isOfSomePriorities() {
    return members != null;
  }

  /** The first from this sequence on, or {@code Long.MAX_VALUE}. */
  long next(long from) {
    return members == null ? seen.nextAbsent(from) : members.nextPresent(from);
  }

  /** The end of the consecutive ones that begin with this one. */
  long endOfConsecutive(long first) {
    return members == null ? seen.nextPresent(first) : members.nextAbsent(first);
  }

  /**
   * The end of those from this one on that have no arrival between them, up to a limit. So an
   * outage is one range, although the place never gets the other priorities in it.
   */
  long endOfGap(long first, long limit) {
    long until = Math.min(seen.nextPresent(first), limit);
    return members == null ? until : members.lastBelow(until) + 1;
  }

  /** How many of {@code [from, until)}. */
  long count(long from, long until) {
    return members == null ? until - from - seen.count(from, until) : members.count(from, until);
  }

  /** How many below a sequence are not among these exceptions. */
  long countBelow(long until, Sequences except) {
    long excepted =
        members == null
            ? except.count(0, until) - seen.countCommon(except, until)
            : members.countCommon(except, until);
    return count(0, until) - excepted;
  }
}
