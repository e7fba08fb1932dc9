package io.loadctl.observer;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.QueryTally;
import io.loadctl.proto.v1.SightingTotals;
import java.util.function.Consumer;

/** An observation that passes every call on, for one that changes only some of them. */
public abstract class ForwardingObservation implements PlaceObservation {
  private final PlaceObservation inner;

  protected ForwardingObservation(PlaceObservation inner) {
    this.inner = inner;
  }

  @Override
  public Tally tally() {
    return inner.tally();
  }

  @Override
  public void order(ObserveOrder order) {
    inner.order(order);
  }

  @Override
  public boolean hasLookedLast() {
    return inner.hasLookedLast();
  }

  @Override
  public void reportQueries(boolean everything, Consumer<QueryTally> listener) {
    inner.reportQueries(everything, listener);
  }

  @Override
  public void amend(SightingTotals.Builder totals) {
    inner.amend(totals);
  }

  @Override
  public void close() {
    inner.close();
  }
}
