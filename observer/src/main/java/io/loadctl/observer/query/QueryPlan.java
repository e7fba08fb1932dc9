package io.loadctl.observer.query;

import io.loadctl.proto.v1.QueryOrder;
import io.loadctl.traffic.dice.Dice;

/**
 * When the queries of one name are due, in nanoseconds since the start. Each lies at a random place
 * in a slot of its own: at even intervals, all would meet a store's refresh in the same phase.
 *
 * @param total how many there are; {@link Long#MAX_VALUE} where the load has no set length
 */
record QueryPlan(double slotNanos, long total, long endNanos, long salt) {
  static QueryPlan of(QueryOrder order, long salt) {
    double slotNanos = 1e9 / order.getRate();
    if (!order.hasDurationS()) {
      return new QueryPlan(slotNanos, Long.MAX_VALUE, Long.MAX_VALUE, salt);
    }
    // A product such as 0.07 * 100 is a little more than 7.
    long total = (long) Math.ceil(order.getRate() * order.getDurationS() - 1e-9);
    return new QueryPlan(slotNanos, total, (long) (order.getDurationS() * 1e9), salt);
  }

  long dueAt(long number) {
    double from = (double) number * slotNanos;
    double width = Math.min(slotNanos, (double) endNanos - from);
    return (long) (from + width * Dice.fraction(Dice.roll(salt, number)));
  }

  /** The number of the first whose slot begins at this time or later. */
  long firstFrom(long elapsedNanos) {
    return (long) Math.ceil((double) Math.max(0, elapsedNanos) / slotNanos);
  }
}
