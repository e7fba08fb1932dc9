package io.loadctl.agent.pace;

import io.loadctl.traffic.share.NarrowedShare;
import io.loadctl.traffic.share.Share;
import org.jspecify.annotations.Nullable;

/**
 * The messages of a plan that one thread sends to one target, numbered from 0.
 *
 * @param held the grant's share of the plan
 * @param lane the share of that which falls to the thread's connections
 * @param within if not null, it stands for the whole plan: what another holder left unsent
 */
public record Part(Share held, Share lane, @Nullable NarrowedShare within) {
  public Part(Share held, Share lane) {
    this(held, lane, null);
  }

  long countBelow(long index) {
    return lane.countBelow(held.countBelow(within == null ? index : within.countBelow(index)));
  }

  long indexOf(long ordinal) {
    long index = held.indexOf(lane.indexOf(ordinal));
    return within == null ? index : within.indexOf(index);
  }
}
