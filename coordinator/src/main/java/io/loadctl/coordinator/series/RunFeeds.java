package io.loadctl.coordinator.series;

import io.loadctl.coordinator.report.Events;
import io.loadctl.coordinator.run.Observation.Progress;
import io.loadctl.coordinator.run.Observation.Step;
import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.ObserverHello;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import io.loadctl.proto.v1.Watched;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;

/**
 * The series and events that observers add to one run. None are saved, since observers tell a new
 * leader everything again. The caller guards it with a lock.
 */
public final class RunFeeds {
  /** Processes that have something for the run; a restarted sink counts twice. */
  private static final int MOST_FEEDS = 64;

  private final FeedOrder.Builder order = FeedOrder.newBuilder();
  private final boolean expectsClient;
  private final Map<ObserverHello, FeedState> feeds = new LinkedHashMap<>();
  private final DiskWait diskWait;
  private OptionalLong sinceNanos = OptionalLong.empty();
  private String failure = "";

  public RunFeeds(String runId, RunSpec spec, boolean expectsClient) {
    this.expectsClient = expectsClient;
    diskWait = new DiskWait(spec.getWatchList());
    order.setRunId(runId).addAllWatch(spec.getWatchList());
  }

  public boolean expectsClient() {
    return expectsClient;
  }

  public Optional<FeedOrder> order(ObserverHello to) {
    boolean wanted =
        to.getRunId().isEmpty()
            ? order.getWatchCount() > 0
            : to.getRunId().equals(order.getRunId());
    return to.getFeeds() && wanted ? Optional.of(order.build()) : Optional.empty();
  }

  /** Returns true if the run should take its next step at once. */
  public boolean onUpdate(ObserverHello from, FeedUpdate update, long nowNanos) {
    if (!update.getFailure().isEmpty()) {
      fail(update.getFailure());
    }
    boolean takesPart =
        !from.getRunId().isEmpty()
            || update.getWatchingCount() + update.getSeriesCount() + update.getEventsCount() > 0;
    if (takesPart || feeds.containsKey(from)) {
      take(from, update, nowNanos);
    }
    return order.getClosing()
        || !order.hasStartNanos()
        || (!failure.isEmpty() && !order.getStopped());
  }

  private void take(ObserverHello from, FeedUpdate update, long nowNanos) {
    if (feeds.size() == MOST_FEEDS && !feeds.containsKey(from)) {
      fail("more than " + MOST_FEEDS + " processes sent series or events for this run");
      return;
    }
    FeedState feed = feeds.computeIfAbsent(from, FeedState::new);
    try {
      feed.take(update, nowNanos);
    } catch (IllegalArgumentException e) {
      fail("cannot use what " + feed.name + " sent: " + e.getMessage());
    }
  }

  private void fail(String sentence) {
    failure = failure.isEmpty() ? sentence : failure;
  }

  /** Feeders go on sampling until the drain is over, and watched folders have settled. */
  public Step step(Progress run, boolean drained) {
    long now = run.nowNanos();
    boolean closing =
        drained && (order.getClosing() || run.stopped() || diskWait.isOver(folders(), now));
    sinceNanos = OptionalLong.of(sinceNanos.orElse(now));
    run.startNanos().ifPresent(order::setStartNanos);
    order.setStopped(run.stopped()).setClosing(closing);
    // A leader that has just taken over has not heard from the feeds yet.
    boolean patient = now - sinceNanos.getAsLong() <= FeedState.PATIENCE_NANOS;
    Optional<String> absent = absentFeed();
    if (run.startNanos().isEmpty() && !patient) {
      absent.ifPresent(this::fail);
    }
    boolean proceed =
        closing
            ? (absent.isEmpty() || !patient)
                && feeds.values().stream().allMatch(feed -> feed.isDone(now))
            : !drained && absent.isEmpty();
    // A failure in each step would end the run without its drain.
    return new Step(proceed, run.stopped() ? "" : failure, List.of());
  }

  private List<Watched> folders() {
    return feeds.values().stream().flatMap(feed -> feed.folders.stream()).toList();
  }

  private Optional<String> absentFeed() {
    if (expectsClient && feeds.values().stream().noneMatch(feed -> feed.isClient)) {
      return Optional.of("the client that started the run no longer answers");
    }
    return order.getWatchList().stream()
        .filter(entry -> feeds.values().stream().noneMatch(feed -> feed.watching.contains(entry)))
        .findFirst()
        .map(entry -> "neither the client nor a joined sink can watch " + entry);
  }

  public void describe(RunReport.Builder report, Progress run, boolean last) {
    SeriesRows.writeAll(report, feeds.values().stream().map(feed -> feed.series).toList());
    WatchedRows.write(report, folders());
    for (FeedState feed : feeds.values()) {
      Events.insert(report, feed.events);
      report.addAllNotes(feed.notes);
      if (last && run.startNanos().isPresent() && !feed.closed) {
        report.addNotes(
            feed.name + " stopped reporting before the end, so its series and events end early");
      }
    }
  }
}
