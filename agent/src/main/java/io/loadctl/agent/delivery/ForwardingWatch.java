package io.loadctl.agent.delivery;

import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SightingTotals;

/** A watch that passes every call on, for one that changes only some of them. */
public abstract class ForwardingWatch implements Site.Watch {
  private final Site.Watch inner;

  protected ForwardingWatch(Site.Watch inner) {
    this.inner = inner;
  }

  @Override
  public Tally tally() {
    return inner.tally();
  }

  @Override
  public void order(Lookout lookout) {
    inner.order(lookout);
  }

  @Override
  public boolean hasLookedLast() {
    return inner.hasLookedLast();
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
