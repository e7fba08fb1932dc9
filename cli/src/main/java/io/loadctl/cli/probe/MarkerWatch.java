package io.loadctl.cli.probe;

import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.search.SearchException;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SearchSpec;
import io.loadctl.proto.v1.SightingTotals;
import java.time.Duration;

/** Waits for one marker at a site that sees messages as they arrive. */
final class MarkerWatch implements Finder.Hunt {
  private static final Duration OPENING_PATIENCE = Duration.ofSeconds(30);

  private final Site.Watch watch;

  MarkerWatch(Site site, String id, SearchSpec search) {
    this.watch = site.watch(Lookout.newBuilder().setRunId(id).setSearch(search).build());
  }

  /** The first call returns once the site is looking, so that the marker cannot pass it by. */
  @Override
  public boolean isFound(Duration patience) throws SearchException, InterruptedException {
    long begunNanos = System.nanoTime();
    while (true) {
      if (watch.tally().stamps() > 0) {
        return true;
      }
      SightingTotals.Builder totals = SightingTotals.newBuilder();
      watch.amend(totals);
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
  public void close() {
    watch.close();
  }
}
