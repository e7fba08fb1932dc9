package io.loadctl.observer.store;

import io.loadctl.observer.PlaceObservation;
import io.loadctl.observer.Tallies;
import io.loadctl.observer.Tally;
import io.loadctl.proto.v1.ObserveOrder;
import io.loadctl.proto.v1.SightingTotals;
import io.loadctl.protocols.store.SearchException;
import io.loadctl.protocols.store.Store;
import io.loadctl.runtime.process.DaemonThreads;
import io.loadctl.traffic.input.BadInputException;
import io.loadctl.traffic.input.Durations;
import io.loadctl.traffic.stamp.Stamps;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * One run in one store, on a thread of its own. While the run lasts it polls for markers, whose age
 * is the time to become searchable. If the order asks for live figures, it also reads the {@link
 * RecentLoad}. Afterwards it counts the load, and reads every stamp.
 */
final class StoreObservation implements PlaceObservation {
  private static final Duration DEFAULT_POLL = Duration.ofMillis(100);
  private static final Duration MAX_BACKOFF = Duration.ofSeconds(2);
  private static final Duration PATIENCE = Duration.ofSeconds(30);

  /** How often the last look is tried: for about half a minute. */
  private static final int LAST_TRIES = 18;

  private final QueriedStoreReader reader;
  private final Consumer<String> markerTexts;
  private final long runKey;
  private final Duration poll;
  private final Tally tally;
  private final Thread thread =
      DaemonThreads.newThread("store-observer", DaemonThreads.guarded(this::run, this::brokeDown));
  private volatile ObserveOrder order;
  private volatile boolean judgesText;
  private volatile SightingTotals status = SightingTotals.newBuilder().setOpening(true).build();

  // The thread's own.
  private final SightingTotals.Builder next = status.toBuilder();
  private final LoadScan load;
  private final long sinceNanos;
  private final @Nullable RecentLoad recent;
  private long hitsRead = -1;
  private int errors;
  private int errorsInARow;

  private StoreObservation(
      QueriedStoreReader reader, ObserveOrder order, Consumer<String> markerTexts) {
    this.markerTexts = markerTexts;
    this.reader = reader;
    this.order = order;
    this.runKey = Stamps.runKey(order.getRunId());
    this.poll =
        order.getSearch().hasPollS()
            ? Durations.ofSeconds(order.getSearch().getPollS())
            : DEFAULT_POLL;
    Tallies tallies = new Tallies(reader.fleetNanos(), 0);
    this.tally = tallies.observe(order.getRunId(), totals -> {}).tally();
    tally.layOut(order); // A sink that takes over may scan before the next order.
    this.load = new LoadScan(runKey, tallies.untimedIntake());
    this.sinceNanos = reader.fleetNanos().getAsLong();
    this.recent =
        order.hasOverdueNanos() ? new RecentLoad(load, order.getOverdueNanos(), sinceNanos) : null;
  }

  static StoreObservation start(
      QueriedStoreReader reader, ObserveOrder order, Consumer<String> markerTexts) {
    StoreObservation observation = new StoreObservation(reader, order, markerTexts);
    observation.thread.start();
    return observation;
  }

  private void run() {
    try {
      Store store = reader.opener().open(order.getSearch());
      judgesText = store.keepsTextWhole();
      if (recent != null) {
        store.wantTimes();
      }
      StoredMarkers markers = new StoredMarkers(store, order.getRunId(), reader.fleetNanos());
      while (!step(store, markers)) {
        status = next.build();
        long backoff =
            Math.min(poll.toMillis() << Math.min(errorsInARow, 8), MAX_BACKOFF.toMillis());
        Thread.sleep(Math.max(poll.toMillis(), backoff));
      }
    } catch (IOException | BadInputException e) {
      next.setFailure(String.valueOf(e.getMessage()));
    } catch (InterruptedException closed) {
      next.setDoubt("the search was given up");
    }
    status = next.setClosed(true).build();
  }

  private void brokeDown(Throwable cause) {
    status = next.setFailure("the search broke down: " + cause).setClosed(true).build();
  }

  /** One round of requests. Returns whether it was the last. */
  private boolean step(Store store, StoredMarkers markers) throws InterruptedException {
    ObserveOrder orders = order;
    long first = orders.hasStartNanos() ? Math.min(orders.getStartNanos(), sinceNanos) : sinceNanos;
    Instant since = Instant.EPOCH.plusNanos(first);
    try {
      findMarkers(markers, since);
      next.clearDoubt().clearOpening();
      if (orders.hasStartNanos() && !orders.getClosing()) {
        readRecent(store, markers.times(), since, orders);
      }
      if (orders.hasSent()) {
        countLoad(store, since, orders);
      }
      if (orders.getClosing()) {
        // Nobody knows since when those outside the recent windows have been there.
        markers.findRest(since, PATIENCE).forEach(marker -> tally.seeMarker());
      }
      if (orders.getClosing() && markers.someAreGone()) {
        next.setDoubt(
            "markers that were found are gone again, as when an index is closed or deleted");
      }
      errorsInARow = 0;
      return orders.getClosing();
    } catch (SearchException e) {
      String problem = String.valueOf(e.getMessage());
      errorsInARow++;
      next.setDoubt(problem).clearNotes();
      next.addNotes(
          (++errors == 1 ? "1 search failed and was" : errors + " searches failed and were")
              + " tried again, which adds to the latency; the last: "
              + problem);
      if (e.isLasting()
          && markers.found() == 0
          && errorsInARow == errors
          && !orders.hasStartNanos()) {
        next.setFailure(problem);
      }
      errorsInARow = orders.getClosing() ? errorsInARow : Math.min(errorsInARow, LAST_TRIES / 3);
      return errorsInARow >= LAST_TRIES;
    }
  }

  private void findMarkers(StoredMarkers markers, Instant since)
      throws SearchException, InterruptedException {
    for (StoredMarkers.Found marker :
        order.hasStartNanos()
            ? markers.findRecent(since, PATIENCE)
            : markers.findNew(since, PATIENCE)) {
      markerTexts.accept(marker.text());
      tally.seeMarker();
      ObserveOrder orders = order;
      // The first markers wait for the index to be made, and older ones waited for this observer.
      if (orders.hasStartNanos()
          && marker.dueNanos() >= Math.max(orders.getStartNanos(), sinceNanos)) {
        tally.sample(
            marker.holder(),
            marker.sender(),
            marker.number(),
            marker.dueNanos(),
            marker.seenNanos());
        next.setPollNanos(Math.max(next.getPollNanos(), marker.gapNanos() / 1_000 * 1_000));
      }
    }
    if (markers.found() == 0 && markers.sawHitWithoutText() && !order.hasStartNanos()) {
      next.setFailure(StoredMarkers.NO_TEXT);
    }
  }

  private void readRecent(Store store, RecentWindow times, Instant since, ObserveOrder orders)
      throws SearchException, InterruptedException {
    long now = reader.fleetNanos().getAsLong();
    if (recent != null && recent.isDue(now)) {
      load.forgetBelow(orders.getForgetBelowList());
      Map<Tally.SenderPriority, Long> copies = recent.read(store, times, since, now, PATIENCE);
      // A scan of everything knows better.
      if (hitsRead < 0) {
        tally.recount(copies);
      }
      recent.ended(reader.fleetNanos().getAsLong());
      next.setReadUntilNanos(now);
    }
  }

  private void countLoad(Store store, Instant since, ObserveOrder orders)
      throws SearchException, InterruptedException {
    String word = Stamps.loadWord(runKey);
    long hits = store.count(word, since, PATIENCE);
    boolean settled = next.hasHits() && hits == next.getHits() && hits >= orders.getSent();
    status = next.setHits(hits).build();
    if (hits != hitsRead && (settled || orders.getClosing())) {
      LoadScan.Totals read = load.scan(store, since, PATIENCE);
      hitsRead = store.hidesRepeats() ? Math.max(hits, read.hits()) : read.hits();
      tally.recount(read.stamps());
      // VictoriaLogs counts a new stream's entries about a second before it gives them.
      if (hitsRead < hits && orders.getClosing()) {
        throw new SearchException(
            "the server counted " + hits + " hits, but gave only " + hitsRead, false);
      }
    }
  }

  @Override
  public Tally tally() {
    return tally;
  }

  @Override
  public void order(ObserveOrder newest) {
    order = newest;
  }

  @Override
  public boolean hasLookedLast() {
    return status.getClosed();
  }

  /** A store keeps no order, and may give only parts of a text that the pipeline has parsed. */
  @Override
  public void amend(SightingTotals.Builder totals) {
    totals.clearReordered().mergeFrom(status).clearClosed();
    if (!judgesText) {
      totals.clearCorrupt().clearNotJudged();
    }
  }

  @Override
  public void close() {
    thread.interrupt();
  }
}
