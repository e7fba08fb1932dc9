package io.loadctl.cli.probe;

import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.PlaceReader;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.SearchException;
import java.time.Duration;

/** Waits for one marker at a reader that sees messages as they arrive. */
final class ArrivalSearch implements Finder.MarkerSearch {
  private static final Duration OPENING_PATIENCE = Duration.ofSeconds(30);

  private final PlaceObservation observation;
  private final Duration placePoll;

  ArrivalSearch(PlaceReader reader, String id, SearchSpec search, Duration placePoll) {
    this.placePoll = placePoll;
    this.observation =
        reader.observe(ObserveOrder.newBuilder().setRunId(id).setSearch(search).build());
  }

  /** The first call returns once the reader is looking, so that the marker cannot pass it by. */
  @Override
  public boolean isFound(Duration patience) throws SearchException, InterruptedException {
    long begunNanos = System.nanoTime();
    while (true) {
      if (observation.tally().stamps() > 0) {
        return true;
      }
      SightingTotals.Builder totals = SightingTotals.newBuilder();
      observation.amend(totals);
      if (!totals.getFailure().isEmpty()) {
        throw new SearchException(totals.getFailure(), true);
      }
      if (!totals.getOpening()) {
        return false;
      }
      if (System.nanoTime() - begunNanos > OPENING_PATIENCE.toNanos()) {
        throw new SearchException(
            "the observer could not begin to read: " + totals.getDoubt(), true);
      }
      Thread.sleep(10);
    }
  }

  @Override
  public Duration placePoll() {
    return placePoll;
  }

  @Override
  public void close() {
    observation.close();
  }
}
