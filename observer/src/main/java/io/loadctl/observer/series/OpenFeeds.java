package io.loadctl.observer.series;

import io.loadctl.proto.v1.FeedOrder;
import io.loadctl.proto.v1.FeedUpdate;
import io.loadctl.runtime.process.DaemonThreads;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.LongSupplier;

/** The feed and the feeders of each run that the leader lists. Any thread may call it. */
public final class OpenFeeds {
  /** A new leader may list a run only some time after it has begun to answer. */
  public static final long TAKEOVER_NANOS = Duration.ofMinutes(1).toNanos();

  private final List<Feeder.Source> sources;
  private final Executor feederThread;
  private final LongSupplier fleetNanos;
  private final Map<String, FedRun> runs = new HashMap<>();

  private final class FedRun {
    final RunFeed feed;
    final List<Feeder> feeders = new ArrayList<>();
    CompletableFuture<?> lastTask = CompletableFuture.completedFuture(true);
    boolean closing;
    boolean listed;
    long unlistedSinceNanos;

    FedRun(FeedOrder order) {
      feed = new RunFeed(order, fleetNanos);
      sources.forEach(source -> later(() -> feeders.add(source.open(feed))));
    }

    void later(Runnable task) {
      Runnable guarded = DaemonThreads.guarded(task, thrown -> feed.fail(describe(thrown)));
      lastTask = lastTask.thenRunAsync(guarded, feederThread);
    }

    void close() {
      if (!closing) {
        closing = true;
        later(() -> feeders.forEach(Feeder::close));
      }
    }

    void unlist(long nowNanos) {
      listed = false;
      unlistedSinceNanos = nowNanos;
    }
  }

  /** Feeders may block while they open and close, so they do that on {@code feederThread}. */
  public OpenFeeds(List<Feeder.Source> sources, Executor feederThread, LongSupplier fleetNanos) {
    this.sources = sources;
    this.feederThread = feederThread;
    this.fleetNanos = fleetNanos;
  }

  public synchronized boolean isEmpty() {
    return runs.isEmpty();
  }

  /** Whether a run's start or end waits for feeders that are opening or closing. */
  public synchronized boolean isBusy() {
    return runs.values().stream().anyMatch(run -> !run.lastTask.isDone());
  }

  /** A new stream has answered. It may be a new leader's, which knows nothing of the feeds. */
  public synchronized void connected(long nowNanos) {
    runs.values().forEach(run -> run.unlist(nowNanos));
  }

  public synchronized void follow(List<FeedOrder> orders, long nowNanos) {
    List<FedRun> ended = new ArrayList<>(runs.values().stream().filter(run -> run.listed).toList());
    for (FeedOrder order : orders) {
      FedRun run = runs.computeIfAbsent(order.getRunId(), id -> new FedRun(order));
      if (!ended.remove(run)) {
        run.listed = true;
        run.feed.reportEverythingAgain();
      }
      run.feed.follow(order);
      if (order.getClosing()) {
        run.close();
      }
    }
    ended.forEach(run -> run.unlist(nowNanos));
  }

  /** What the leader does not know yet. A run that it has not listed for too long is closed. */
  public synchronized List<FeedUpdate> takeUpdates(long nowNanos) {
    List<FeedUpdate> updates = new ArrayList<>();
    for (FedRun run : List.copyOf(runs.values())) {
      if (run.listed && run.lastTask.isDone()) {
        updates.add(run.feed.takeUpdate(run.closing));
      } else if (!run.listed && nowNanos - run.unlistedSinceNanos > TAKEOVER_NANOS) {
        run.close();
        runs.remove(run.feed.runId());
      }
    }
    return updates;
  }

  /** Closes every feeder. The result is done when they have written their last. */
  public synchronized CompletableFuture<Void> closeFeeders() {
    runs.values().forEach(FedRun::close);
    return CompletableFuture.allOf(
        runs.values().stream().map(run -> run.lastTask).toArray(CompletableFuture<?>[]::new));
  }

  private static String describe(Throwable thrown) {
    return thrown.getMessage() == null ? thrown.toString() : thrown.getMessage();
  }
}
