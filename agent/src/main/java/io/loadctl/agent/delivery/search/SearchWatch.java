package io.loadctl.agent.delivery.search;

import static java.nio.charset.StandardCharsets.UTF_8;

import io.loadctl.agent.delivery.Intake;
import io.loadctl.agent.delivery.Site;
import io.loadctl.agent.delivery.Tallies;
import io.loadctl.agent.delivery.Tally;
import io.loadctl.proto.process.DaemonThreads;
import io.loadctl.proto.v1.Lookout;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.stamp.StampScanner;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Set;

/**
 * One run in one index, on a thread of its own. While the run lasts it polls for markers, whose age
 * is the time to become searchable. Afterwards it counts the load, and reads every stamp.
 */
final class SearchWatch implements Site.Watch {
  private static final Duration DEFAULT_POLL = Duration.ofMillis(100);
  private static final Duration MAX_BACKOFF = Duration.ofSeconds(2);

  /** How often the last look is tried: for about half a minute. */
  private static final int LAST_TRIES = 18;

  private final SearchSite site;
  private final long runKey;
  private final Duration poll;
  private final Tally tally;
  private final Intake intake;
  private final Thread thread = DaemonThreads.newThread("search-observer", this::run);
  private final Set<String> markerIds = new HashSet<>();
  private volatile Lookout lookout;
  private volatile SightingTotals status = SightingTotals.getDefaultInstance();

  // The thread's own.
  private final SightingTotals.Builder next = SightingTotals.newBuilder();
  private final long sinceNanos;
  private long hitsRead = -1;
  private int errors;
  private int errorsInARow;

  private SearchWatch(SearchSite site, Lookout lookout) {
    this.site = site;
    this.lookout = lookout;
    this.runKey = Stamps.runKey(lookout.getRunId());
    this.poll =
        lookout.getSearch().hasPollS()
            ? Durations.ofSeconds(lookout.getSearch().getPollS())
            : DEFAULT_POLL;
    Tallies tallies = new Tallies(site.fleetNanos(), 0);
    this.tally = tallies.watch(lookout.getRunId(), totals -> {}).tally();
    this.intake = tallies.untimedIntake();
    this.sinceNanos = site.fleetNanos().getAsLong();
  }

  static SearchWatch start(SearchSite site, Lookout lookout) {
    SearchWatch watch = new SearchWatch(site, lookout);
    watch.thread.start();
    return watch;
  }

  private void run() {
    try {
      SearchIndex index = site.open(lookout);
      while (!step(index)) {
        status = next.build();
        long backoff =
            Math.min(poll.toMillis() << Math.min(errorsInARow, 8), MAX_BACKOFF.toMillis());
        Thread.sleep(Math.max(poll.toMillis(), backoff));
      }
    } catch (IOException | BadInputException e) {
      next.setFailure(String.valueOf(e.getMessage()));
    } catch (RuntimeException e) {
      next.setFailure("the search broke down: " + e);
    } catch (InterruptedException closed) {
      next.setDoubt("the search was given up");
    }
    status = next.setClosed(true).build();
  }

  /** One round of requests. Returns whether it was the last. */
  private boolean step(SearchIndex index) throws InterruptedException {
    Lookout orders = lookout;
    long first = orders.hasStartNanos() ? Math.min(orders.getStartNanos(), sinceNanos) : sinceNanos;
    Instant since = Instant.EPOCH.plusNanos(first);
    try {
      findMarkers(index, since);
      next.clearDoubt();
      if (orders.hasSent()) {
        countLoad(index, since, orders);
      }
      errorsInARow = 0;
      return orders.getClosing();
    } catch (SearchException e) {
      String problem = String.valueOf(e.getMessage());
      errorsInARow++;
      next.setDoubt(problem).clearNotes();
      next.addNotes(
          ++errors
              + " searches failed and were tried again, which adds to the latency; the last: "
              + problem);
      if (e.isLasting()
          && markerIds.isEmpty()
          && errorsInARow == errors
          && !orders.hasStartNanos()) {
        next.setFailure(problem);
      }
      errorsInARow = orders.getClosing() ? errorsInARow : Math.min(errorsInARow, LAST_TRIES / 3);
      return errorsInARow >= LAST_TRIES;
    }
  }

  private void findMarkers(SearchIndex index, Instant since)
      throws SearchException, InterruptedException {
    List<SearchIndex.Hit> hits = index.others(Stamps.markerWord(runKey), since, markerIds);
    long now = site.fleetNanos().getAsLong();
    Lookout orders = lookout;
    StampScanner stamp = new StampScanner();
    for (SearchIndex.Hit hit : hits) {
      byte[] source = hit.source().getBytes(UTF_8);
      if (!markerIds.add(hit.id())) {
        continue;
      }
      if (!stamp.scan(source, 0, source.length)) {
        if (!orders.hasStartNanos()) {
          next.setFailure("a marker was found, but its stamp is not in the document's _source");
        }
        continue;
      }
      tally.seeMarker();
      long dueNanos = stamp.dueMicros(now / 1_000) * 1_000;
      // The first markers wait for the index to be made, and older ones waited for this observer.
      if (orders.hasStartNanos() && dueNanos >= Math.max(orders.getStartNanos(), sinceNanos)) {
        tally.sample(dueNanos, now);
      }
    }
  }

  private void countLoad(SearchIndex index, Instant since, Lookout orders)
      throws SearchException, InterruptedException {
    long hits = index.count(Stamps.loadWord(runKey), since);
    boolean settled = next.hasHits() && hits == next.getHits() && hits >= orders.getSent();
    status = next.setHits(hits).build();
    if (hits != hitsRead && (settled || orders.getClosing())) {
      long[] stamps = {0};
      hitsRead = index.readAll(Stamps.loadWord(runKey), since, page -> stamps[0] += take(page));
      next.setArrivals(stamps[0]);
    }
    if (orders.getClosing() && index.count(Stamps.markerWord(runKey), since) < markerIds.size()) {
      next.setDoubt(
          "markers that were found are gone again, as when an index is closed or deleted");
    }
  }

  /** Returns how many of the hits carry a stamp of the run's load. */
  private long take(List<SearchIndex.Hit> page) {
    StampScanner stamp = new StampScanner();
    long stamped = 0;
    intake.begin();
    for (SearchIndex.Hit hit : page) {
      byte[] source = hit.source().getBytes(UTF_8);
      if (stamp.scan(source, 0, source.length) && stamp.runKey() == runKey && !stamp.marker()) {
        intake.accept(source, stamp.start(), stamp.start() + Stamps.BYTES);
        stamped++;
      }
    }
    intake.end(0);
    return stamped;
  }

  @Override
  public Tally tally() {
    return tally;
  }

  @Override
  public void order(Lookout newest) {
    lookout = newest;
  }

  @Override
  public boolean hasLookedLast() {
    return status.getClosed();
  }

  /** An index keeps no order, and may hold a text that the pipeline has taken apart. */
  @Override
  public void amend(SightingTotals.Builder totals) {
    totals.clearArrivals().clearReordered().clearCorrupt().mergeFrom(status).clearClosed();
    totals.setPollNanos(poll.toNanos());
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
