package io.loadctl.observer.series;

import io.loadctl.proto.v1.Event;
import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.Series;
import io.loadctl.proto.v1.Watched;
import io.loadctl.traffic.series.Samples;
import io.loadctl.traffic.series.SeriesKeys;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionStage;
import java.util.function.LongSupplier;

/**
 * All that this process adds to one run. It is kept until the run ends, so that a new leader can be
 * told all of it again. Any thread may call it.
 */
public final class RunFeed {
  private final String runId;
  private final List<String> watch;
  private final LongSupplier fleetNanos;
  private final CompletableFuture<Long> started = new CompletableFuture<>();
  private final Map<Series, Samples> series = new LinkedHashMap<>();
  private final Map<String, Watched> folders = new LinkedHashMap<>();
  private final List<Event> events = new ArrayList<>();
  private final FeedUpdate.Builder state = FeedUpdate.newBuilder();
  private OptionalLong startNanos = OptionalLong.empty();
  private boolean stopped;
  private boolean eventsChanged;
  private boolean reportEverything;

  RunFeed(FeedOrder order, LongSupplier fleetNanos) {
    this.runId = order.getRunId();
    this.watch = List.copyOf(order.getWatchList());
    this.fleetNanos = fleetNanos;
    state.setRunId(runId);
  }

  public String runId() {
    return runId;
  }

  /** What the run's spec wants watched. */
  public List<String> watch() {
    return watch;
  }

  /** Says that this process samples an entry of {@link #watch}. A run needs someone for each. */
  public synchronized void claim(String entry) {
    state.addWatching(entry);
  }

  /** Gives the run's start on {@link System#nanoTime}, which may still be a moment ahead. */
  public CompletionStage<Long> started() {
    return started.minimalCompletionStage();
  }

  /** The time since the run's start, negative just before it, and empty while it has none. */
  public synchronized OptionalLong elapsedNanos() {
    return startNanos.isEmpty()
        ? startNanos
        : OptionalLong.of(System.nanoTime() - startNanos.getAsLong());
  }

  /** Whether someone has stopped the run, or it has failed. */
  public synchronized boolean isStopped() {
    return stopped;
  }

  /**
   * Adds a sample for one second of the run. A second without one is a gap.
   *
   * @param what its name, unit, labels and rule for merging
   * @throws IllegalArgumentException if the series is malformed, or one too many
   */
  public synchronized void sample(Series what, long second, double value) {
    if (!series.containsKey(what)) {
      String key = SeriesKeys.of(what);
      if (series.size() == SeriesKeys.MOST) {
        throw new IllegalArgumentException(
            "a run has at most " + SeriesKeys.MOST + " series, and " + key + " is one more");
      }
    }
    series.computeIfAbsent(what, first -> new Samples()).add(second, value);
  }

  /** Replaces the figures of a watched folder. */
  public synchronized void putFolder(Watched folder) {
    folders.put(folder.getWhat(), folder);
  }

  /** Adds a sentence to the report's notes, once. */
  public synchronized void note(String sentence) {
    if (state.getNotesCount() < SeriesKeys.MOST && !state.getNotesList().contains(sentence)) {
      state.addNotes(sentence);
    }
  }

  /** Adds an event, and returns the number by which it can be replaced once it has ended. */
  public synchronized int addEvent(Event event) {
    events.add(event);
    eventsChanged = true;
    return events.size() - 1;
  }

  public synchronized void replaceEvent(int number, Event event) {
    events.set(number, event);
    eventsChanged = true;
  }

  /** Fails the run with this sentence, unless this feed has failed it already. */
  public synchronized void fail(String sentence) {
    if (state.getFailure().isEmpty()) {
      state.setFailure(sentence);
    }
  }

  void follow(FeedOrder order) {
    OptionalLong start;
    synchronized (this) {
      stopped = order.getStopped();
      if (order.hasStartNanos() && startNanos.isEmpty()) {
        long ahead = order.getStartNanos() - fleetNanos.getAsLong();
        startNanos = OptionalLong.of(System.nanoTime() + ahead);
      }
      start = startNanos;
    }
    start.ifPresent(started::complete);
  }

  /** The leader may be a new one, or may have missed the last update. */
  synchronized void reportEverythingAgain() {
    reportEverything = true;
  }

  synchronized FeedUpdate takeUpdate(boolean closed) {
    FeedUpdate.Builder update = state.clone().setClosed(closed).addAllFolders(folders.values());
    series.forEach(
        (what, samples) -> update.addSeries(samples.takeChanges(reportEverything).setSeries(what)));
    if (reportEverything || eventsChanged) {
      update.addAllEvents(events);
    }
    reportEverything = false;
    eventsChanged = false;
    return update.build();
  }
}
