package io.loadctl.coordinator.series;

import com.google.protobuf.ByteString;
import io.loadctl.coordinator.report.Events;
import io.loadctl.coordinator.run.Observation;
import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedRequest;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.proto.v1.RunReport;
import io.loadctl.proto.v1.RunSpec;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.ThreadLocalRandom;
import java.util.function.Consumer;

/** The feeds' part in one run. It saves nothing, since they tell a new leader everything again. */
final class FedObservation implements Observation {
  /** Processes that have something for the run; a restarted sink counts twice. */
  private static final int MOST_FEEDS = 64;

  private final String runId;
  private final List<String> watch;
  private final boolean expectsClient;
  private final Runnable wake;
  private final Consumer<FedObservation> onClose;
  private final long epoch = ThreadLocalRandom.current().nextLong(1, Long.MAX_VALUE);
  private final Map<String, FeedState> feeds = new LinkedHashMap<>();
  private OptionalLong sinceNanos = OptionalLong.empty();
  private OptionalLong startNanos = OptionalLong.empty();
  private String failure = "";
  private boolean stopped;
  private boolean closing;

  FedObservation(
      String runId,
      RunSpec spec,
      boolean expectsClient,
      Runnable wake,
      Consumer<FedObservation> onClose) {
    this.runId = runId;
    this.watch = spec.getWatchList();
    this.expectsClient = expectsClient;
    this.wake = wake;
    this.onClose = onClose;
  }

  String runId() {
    return runId;
  }

  boolean hasSomethingToWatch() {
    return !watch.isEmpty();
  }

  synchronized FeedOrder order(long nowNanos) {
    FeedOrder.Builder order = FeedOrder.newBuilder().setRunId(runId).addAllWatch(watch);
    startNanos.ifPresent(start -> order.setElapsedNanos(nowNanos - start));
    return order.setEpoch(epoch).setStopped(stopped).setClosing(closing).build();
  }

  synchronized void onUpdate(FeedRequest from, FeedUpdate update, long nowNanos) {
    if (!update.getFailure().isEmpty()) {
      fail(update.getFailure());
    }
    boolean takesPart =
        !from.getRunId().isEmpty()
            || update.getWatchingCount() + update.getSeriesCount() + update.getEventsCount() > 0;
    if (update.getEpoch() == epoch && (takesPart || feeds.containsKey(from.getIncarnation()))) {
      take(from, update, nowNanos);
    }
    if (closing || startNanos.isEmpty() || (!failure.isEmpty() && !stopped)) {
      wake.run();
    }
  }

  private void take(FeedRequest from, FeedUpdate update, long nowNanos) {
    if (feeds.size() == MOST_FEEDS && !feeds.containsKey(from.getIncarnation())) {
      fail("more than " + MOST_FEEDS + " processes sent series or events for this run");
      return;
    }
    FeedState feed = feeds.computeIfAbsent(from.getIncarnation(), first -> new FeedState(from));
    try {
      feed.take(update, nowNanos);
    } catch (IllegalArgumentException e) {
      fail("cannot use what " + feed.name + " sent: " + e.getMessage());
    }
  }

  private void fail(String sentence) {
    failure = failure.isEmpty() ? sentence : failure;
  }

  @Override
  public synchronized Step step(Progress run) {
    long now = run.nowNanos();
    sinceNanos = OptionalLong.of(sinceNanos.orElse(now));
    startNanos = run.startNanos();
    stopped = run.stopped();
    closing = run.stage() == Stage.DRAINING;
    // A leader that has just taken over has not heard from the feeds yet.
    boolean patient = now - sinceNanos.getAsLong() <= FeedState.PATIENCE_NANOS;
    Optional<String> absent = absentFeed();
    if (startNanos.isEmpty() && !patient) {
      absent.ifPresent(this::fail);
    }
    boolean proceed =
        closing
            ? (absent.isEmpty() || !patient)
                && feeds.values().stream().allMatch(feed -> feed.isDone(now))
            : absent.isEmpty();
    // A failure in each step would end the run without its drain.
    return new Step(proceed, stopped ? "" : failure, List.of());
  }

  private Optional<String> absentFeed() {
    if (expectsClient && feeds.values().stream().noneMatch(feed -> feed.isClient)) {
      return Optional.of("the client that started the run no longer answers");
    }
    return watch.stream()
        .filter(entry -> feeds.values().stream().noneMatch(feed -> feed.watching.contains(entry)))
        .findFirst()
        .map(entry -> "neither the client nor a joined sink can watch " + entry);
  }

  @Override
  public int markers(int holder) {
    return 0;
  }

  @Override
  public synchronized void describe(RunReport.Builder report, Progress run, boolean last) {
    SeriesRows.write(report, feeds.values());
    WatchedRows.write(report);
    for (FeedState feed : feeds.values()) {
      Events.insert(report, feed.events);
      if (last && run.startNanos().isPresent() && !feed.closed) {
        report.addNotes(
            feed.name + " stopped reporting before the end, so its series and events end early");
      }
    }
  }

  @Override
  public ByteString save() {
    return ByteString.EMPTY;
  }

  @Override
  public void close(boolean over) {
    onClose.accept(this);
  }
}
