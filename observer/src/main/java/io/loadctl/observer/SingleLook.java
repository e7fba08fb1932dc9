package io.loadctl.observer;

import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.proto.v1.Sightings;
import io.loadctl.traffic.delivery.ContentRules;
import java.io.IOException;
import java.util.Optional;
import java.util.function.Consumer;

/**
 * One look at a place for a run that has ended. It gives a reader the orders that a coordinator
 * would give at the two ends of a run, so the reader counts as it does in a live one.
 */
public final class SingleLook {
  private static final long LONGEST_PAUSE_MILLIS = 100;

  private final ObserveOrder last;
  private final Tallies tallies;
  private final Tally tally;
  private SightingTotals totals = SightingTotals.getDefaultInstance();

  /**
   * @param last the order that closes the run
   * @param endNanos when the run ended. A stamp's clock wraps, and is read as of then.
   */
  public SingleLook(ObserveOrder last, long endNanos) {
    this.last = last;
    this.tallies = Tallies.ofRun(last.getRunId(), () -> endNanos);
    this.tally = tallies.observe(last.getRunId(), unchanged -> {}).tally();
    // A reader may begin as soon as it has its order.
    tally.setContentRules(ContentRules.of(last.getForbidList(), last.getRequireList()));
    tally.layOut(last);
  }

  /** For the reader. */
  public Tallies tallies() {
    return tallies;
  }

  /**
   * Returns when the reader has read all. The listener is told what is new about ten times a
   * second.
   *
   * @throws IOException if the place cannot be read at all
   */
  public void read(PlaceReader reader, Consumer<Sightings> listener, Runnable tick)
      throws IOException, InterruptedException {
    ObserveOrder first = last.toBuilder().clearStartNanos().clearSent().clearClosing().build();
    try (ActiveObservation observation = new ActiveObservation(reader, first)) {
      observation.applyObserveOrder(first);
      for (long pause = 1; !totals.getClosed(); pause = Math.min(2 * pause, LONGEST_PAUSE_MILLIS)) {
        Thread.sleep(pause);
        observation.reportChanges(System.nanoTime(), 0, false, part -> take(part, listener));
        if (!totals.getFailure().isEmpty()) {
          throw new IOException(totals.getFailure());
        }
        if (!totals.getOpening()) {
          observation.applyObserveOrder(last);
        } else if (!totals.getDoubt().isEmpty()) {
          throw new IOException(totals.getDoubt());
        }
        tick.run();
      }
    }
  }

  private void take(Sightings part, Consumer<Sightings> listener) {
    totals = part.hasTotals() ? part.getTotals() : totals;
    listener.accept(part);
  }

  /** How many of the run's messages it has found so far. */
  public long found() {
    return totals.getArrivals();
  }

  public Optional<ChangedText> changedText() {
    return tally.changedText();
  }
}
