package io.loadctl.agent.pace;

import io.loadctl.traffic.share.Share;

/**
 * The messages of a plan that one thread sends to one target, numbered from 0.
 *
 * @param held the grant's share of the plan
 * @param lane the share of that which falls to the thread's connections
 */
public record Part(Share held, Share lane) {
  long countBelow(long index) {
    return lane.countBelow(held.countBelow(index));
  }

  long indexOf(long ordinal) {
    return held.indexOf(lane.indexOf(ordinal));
  }
}
